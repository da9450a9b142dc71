package main

import (
	"io"
	"os"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// keepPipes adds to the files a copy of each piped input, taken as the run reads it.
func (f *runFiles) keepPipes(config *sim.Config) {
	f.copies = map[string]string{}
	kept := input.Keep(nil)
	for _, setting := range settings.Of(config) {
		if path := setting.Path(); isPipe(path) && f.copies[path] == "" {
			f.copies[path] = "piped-" + setting.Name + ".txt"
			f.files = append(f.files, runFile{f.copies[path], func(w io.Writer, _ *sim.Result) error {
				content, _ := kept.Content(path)
				_, err := w.Write(content)
				return err
			}})
		}
	}
	config.Open = func(name string) (io.ReadCloser, error) {
		// A pipe that two settings name is empty for the second, as it is without --out.
		if _, used := kept.Content(name); f.copies[name] != "" && !used {
			return kept.Open(name)
		}
		return input.Opener(nil).Open(name)
	}
}

// isPipe reports whether a path will not give the same bytes again.
func isPipe(path string) bool {
	info, err := os.Stat(path)
	return path == input.Stdin || path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || err == nil && info.Mode()&os.ModeNamedPipe != 0
}
