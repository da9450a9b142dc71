//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func TestTheReadmesCommandsWork(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	// Other processors round differently, and so take other greedy choices.
	if summary := launch(t, folder, "sgg run").exits(0); runtime.GOARCH == "amd64" && !strings.Contains(string(readme), summary) {
		t.Errorf("the README does not show what `sgg run` prints:\n%s", summary)
	}
	commands := regexp.MustCompile(`(?m)^sgg .*$`).FindAllString(string(readme), -1)
	if len(commands) < 4 {
		t.Fatalf("found only %q", commands)
	}
	for _, command := range commands {
		if strings.Contains(command, " --") && (!testing.Short() || strings.HasPrefix(command, "sgg run")) && launch(t, folder, command).exits(0) == "" {
			t.Errorf("%s printed nothing", command)
		}
	}
}
