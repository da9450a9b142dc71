package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/atomicfile"
)

func TestAFailedWriteLeavesTheOldFileAndNoDraft(t *testing.T) {
	folder := t.TempDir()
	file := atomicfile.File{Path: filepath.Join(folder, "file"), Draft: filepath.Join(folder, "draft"), Sync: true}
	write := func(content string, failure error) error {
		return file.Write(func(w io.Writer) error {
			_, err := io.WriteString(w, content)
			return errors.Join(err, failure)
		})
	}
	if err := write("old", nil); err != nil {
		t.Fatal(err)
	}
	if err := write(strings.Repeat("new", 10_000), io.ErrShortWrite); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	content, _ := os.ReadFile(file.Path)
	if files, _ := os.ReadDir(folder); string(content) != "old" || len(files) != 1 {
		t.Errorf("the file holds %.10q, in a folder of %v", content, files)
	}
}
