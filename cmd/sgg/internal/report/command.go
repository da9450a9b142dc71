package report

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)

// Command joins words into a line for a POSIX shell, quoting those that need it.
func Command(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// splitAtFlags cuts a command before each flag, where a line may break.
func splitAtFlags(command string) []string {
	parts := strings.Split(command, " --")
	for i := 1; i < len(parts); i++ {
		parts[i-1], parts[i] = parts[i-1]+" ", "--"+parts[i]
	}
	return parts
}
