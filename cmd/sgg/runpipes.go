package main

import (
	"bytes"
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
	contents := map[string]*bytes.Buffer{}
	for _, setting := range settings.Of(config) {
		if path, _ := setting.Value().(string); setting.IsPath() && isPipe(path) && contents[path] == nil {
			content := &bytes.Buffer{}
			contents[path], f.copies[path] = content, "piped-"+setting.Name+".txt"
			f.files = append(f.files, runFile{f.copies[path], func(w io.Writer, _ *sim.Result) error {
				_, err := content.WriteTo(w)
				return err
			}})
		}
	}
	if len(contents) == 0 {
		return
	}
	config.Open = func(name string) (io.ReadCloser, error) {
		file, err := input.Opener(nil).Open(name)
		if err != nil || contents[name] == nil {
			return file, err
		}
		return struct {
			io.Reader
			io.Closer
		}{io.TeeReader(file, contents[name]), file}, nil
	}
}

// isPipe reports whether a path will not give the same bytes again.
func isPipe(path string) bool {
	info, err := os.Stat(path)
	return path == input.Stdin || path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || err == nil && info.Mode()&os.ModeNamedPipe != 0
}
