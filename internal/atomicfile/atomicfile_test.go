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
	path := filepath.Join(folder, "file")
	write := func(content string, failure error) error {
		return atomicfile.Write(path, 0o666, func(w io.Writer) error {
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
	content, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(folder); string(content) != "old" || len(files) != 1 {
		t.Errorf("the file holds %.10q, in a folder of %v", content, files)
	}
}
