package report

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const hostile = `</script><img src=x onerror=alert(1)>`

func TestEveryStringOfAPageStaysText(t *testing.T) {
	var page strings.Builder
	err := Write(&page, &Page{Title: hostile, Lead: []string{hostile}, Command: hostile, Sections: []Section{{
		Heading: hostile, Paragraphs: []string{hostile}, Plots: []Plot{{hostile, []byte(hostile)}},
		Tables: []Table{{hostile, []string{hostile}, [][]string{{hostile, "1"}}}},
	}}})
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(page.String(), "<img src=x") {
		t.Error("the text became markup")
	}
	if got := strings.Count(page.String(), "&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;"); got != 11 {
		t.Errorf("the text appears %d times, want 11", got)
	}
}

func TestAShellReadsACommandAsItsWords(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	words := []string{"--crash", "3,7@20s", "", "two words", "it's", `"$HOME" *`, "~", "a;b<c", "é\\"}
	out, err := exec.Command("sh", "-c", `printf '%s\n' `+Command(words...)).Output()
	if got := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n"); err != nil || !slices.Equal(got, words) {
		t.Errorf("the shell read %q (%v), want %q", got, err, words)
	}
}
