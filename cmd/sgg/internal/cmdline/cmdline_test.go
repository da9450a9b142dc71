package cmdline

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestAShellReadsACommandAsItsWords(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	words := []string{"--crash", "3,7@20s", "", "two words", "it's", `"$HOME" *`, "~", "a;b<c", "é\\"}
	out, err := exec.Command("sh", "-c", `printf '%s\n' `+Line(words).String()).Output()
	if got := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n"); err != nil || !slices.Equal(got, words) {
		t.Errorf("the shell read %q (%v), want %q", got, err, words)
	}
}
