package configfile

import (
	"path/filepath"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// PathFrom turns a path in the config file at that place into one from the working folder.
func PathFrom(configFile, path string) string {
	if !isRelative(path) {
		return path
	}
	return relativePath(".", filepath.Join(RealPath(filepath.Dir(configFile)), path))
}

// PathIn turns a path from the working folder into one for a config file that lies in the folder.
func PathIn(folder, path string) string {
	if !isRelative(path) {
		return path
	}
	return filepath.ToSlash(relativePath(folder, path))
}

func isRelative(path string) bool { return path != "" && path != input.Stdin && !filepath.IsAbs(path) }

// relativePath is the way from a folder to a file, or the file's absolute path if there is none.
func relativePath(folder, file string) string {
	if !filepath.IsAbs(file) {
		file = filepath.Join(RealPath("."), file)
	}
	if relative, err := filepath.Rel(RealPath(folder), file); err == nil {
		return relative
	}
	return file
}

// RealPath makes a path absolute and follows its links, so that ".." from it means what it does on the disk.
func RealPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
