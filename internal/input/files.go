package input

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"
)

// Files holds files in memory by name, so that each is read once and every reader gets the same
// bytes. The zero Files has only what is added to it, and never opens a path. It is safe for
// concurrent use, except that a file's first reader must be done before a second one opens it.
type Files struct {
	// source is nil if nothing may be opened.
	source Opener

	mutex sync.Mutex
	names []string
	files map[string]*keptFile
}

type keptFile struct {
	content *bytes.Buffer
	// unread is nil once the content is whole.
	unread io.ReadCloser
}

// Keep returns Files that fetch from source whatever they do not hold yet.
func Keep(source Opener) *Files { return &Files{source: source.Open} }

// Add stores a whole file.
func (f *Files) Add(name string, content []byte) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.add(name, &keptFile{content: bytes.NewBuffer(content)})
}

func (f *Files) add(name string, file *keptFile) {
	if f.files == nil {
		f.files = map[string]*keptFile{}
	}
	if f.files[name] == nil {
		f.names = append(f.names, name)
	}
	f.files[name] = file
}

// Open is an Opener. A new file is copied as its first reader goes, so that a wrong file is refused
// at its first bad line and not after its last.
func (f *Files) Open(name string) (io.ReadCloser, error) {
	file, isNew, err := f.find(name)
	if err != nil {
		return nil, err
	}
	if isNew {
		return io.NopCloser(io.TeeReader(file.unread, file.content)), nil
	}
	content, err := f.ReadAll(name)
	if err != nil {
		return nil, err
	}
	return io.NopCloser(bytes.NewReader(content)), nil
}

func (f *Files) find(name string) (file *keptFile, isNew bool, err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if file := f.files[name]; file != nil {
		return file, false, nil
	}
	if f.source == nil {
		return nil, false, errors.New("it was not sent, and a worker opens no path")
	}
	unread, err := f.source(name)
	if err != nil {
		return nil, false, err
	}
	file = &keptFile{content: &bytes.Buffer{}, unread: unread}
	f.add(name, file)
	return file, true, nil
}

// ReadAll returns a whole file, after reading whatever is left of it.
func (f *Files) ReadAll(name string) ([]byte, error) {
	file, _, err := f.find(name)
	if err != nil {
		return nil, err
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if file.unread != nil {
		if _, err := file.content.ReadFrom(file.unread); err != nil {
			return nil, err
		}
		_ = file.unread.Close()
		file.unread = nil
	}
	return file.content.Bytes(), nil
}

// Content returns what is held of a file, and reads nothing.
func (f *Files) Content(name string) (content []byte, held bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if file := f.files[name]; file != nil {
		return file.content.Bytes(), true
	}
	return nil, false
}

// Names lists the files in the order in which they came.
func (f *Files) Names() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.Clone(f.names)
}

// Close closes the files that ReadAll has not finished.
func (f *Files) Close() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, file := range f.files {
		if file.unread != nil {
			_ = file.unread.Close()
		}
	}
}
