package input_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

func TestAKeptFileIsFetchedOnceAndNoFurtherThanItIsRead(t *testing.T) {
	fetched := 0
	files := input.Keep(func(name string) (io.ReadCloser, error) {
		fetched++
		return io.NopCloser(strings.NewReader("content of " + name)), nil
	})
	defer files.Close()
	first, err := files.Open("b")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadFull(first, make([]byte, 7)); err != nil {
		t.Fatal(err)
	}
	if held, _ := files.Content("b"); string(held) != "content" {
		t.Errorf("after 7 bytes it holds %q", held)
	}
	for _, name := range []string{"b", "a", "b", "a"} {
		file, err := files.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		if content, err := io.ReadAll(file); err != nil || string(content) != "content of "+name {
			t.Errorf("%s: %q, %v", name, content, err)
		}
	}
	if names := files.Names(); fetched != 2 || !slices.Equal(names, []string{"b", "a"}) {
		t.Errorf("fetched %d times, and holds %q", fetched, names)
	}
}

func TestTheZeroFilesOpensNoPath(t *testing.T) {
	var files input.Files
	files.Add("sent", []byte("a b"))
	if content, err := files.ReadAll("sent"); err != nil || string(content) != "a b" {
		t.Errorf("got %q, %v", content, err)
	}
	for _, name := range []string{"files_test.go", input.Stdin} {
		if _, err := files.Open(name); err == nil {
			t.Errorf("it opened %s", name)
		}
	}
}
