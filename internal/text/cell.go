package text

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// marks are what a spreadsheet takes as the start of a formula, and a table as that of a comment.
const marks = "=+-@＝＋－＠#%"

var plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// Cell returns s as a CSV cell that stays text. What could be run as a formula, skipped as a
// comment, trimmed, or obeyed by a terminal gets an apostrophe in front, and backslash escapes
// within. Anything else, plain numbers included, is unchanged. FromCell undoes it.
func Cell(s string) string {
	if !needsGuard(s) {
		return s
	}
	escaped := Terminal(strings.ReplaceAll(s, `\`, `\\`))
	if last, size := utf8.DecodeLastRuneInString(escaped); unicode.IsSpace(last) {
		escaped = fmt.Sprintf(`%s\u%04x`, escaped[:len(escaped)-size], last)
	}
	return "'" + escaped
}

// FromCell returns the text that Cell turned into cell, or cell itself if Cell did not make it.
func FromCell(cell string) string {
	if !strings.HasPrefix(cell, "'") {
		return cell
	}
	s, err := strconv.Unquote(`"` + strings.ReplaceAll(cell[1:], `"`, `\"`) + `"`)
	if err != nil || Cell(s) != cell {
		return cell
	}
	return s
}

func needsGuard(s string) bool {
	// Looking past apostrophes guards text that resembles a guarded cell, too.
	bare := strings.TrimLeft(s, "'")
	first, _ := utf8.DecodeRuneInString(bare)
	return strings.ContainsRune(marks, first) && !plainNumber.MatchString(bare) || strings.HasPrefix(bare, "//") ||
		bare != strings.TrimSpace(bare) || hasHidden(s) || bare != s && strings.Contains(s, `\`)
}
