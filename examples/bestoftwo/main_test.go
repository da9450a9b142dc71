package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The example must need nothing that another module cannot import.
func TestItRunsFromAModuleOfItsOwn(t *testing.T) {
	if testing.Short() {
		t.Skip("builds a program")
	}
	const sgg = "github.com/sample-greedy-gossip/sgg"
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	module := t.TempDir()
	for _, path := range []string{"main.go", "../../go.mod", "../../go.sum"} {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if filepath.Base(path) == "go.mod" {
			content = fmt.Appendf(nil, "%s\nrequire %s v0.0.0\nreplace %s => %q\n", strings.Replace(string(content), sgg, "example.org/mine", 1), sgg, sgg, root)
		}
		if err := os.WriteFile(filepath.Join(module, filepath.Base(path)), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := exec.CommandContext(t.Context(), "go", "run", ".")
	run.Dir = module
	out, err := run.CombinedOutput()
	if err != nil || !regexp.MustCompile(`(?m)^best-of-two: target `).Match(out) {
		t.Fatalf("%v\n%s", err, out)
	}
}
