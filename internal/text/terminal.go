// Package text brings users' text in as UTF-8, and keeps it text on its way out to a terminal
// or a spreadsheet. Of the project it may import only internal/input.
package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal makes control characters, escapes, bidirectional overrides and bytes that are not
// UTF-8 visible, in Go's notation. Ordinary text is unchanged.
func Terminal(s string) string {
	if !hasHidden(s) {
		return s
	}
	var shown strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == '\n':
			shown.WriteString(`\n`)
		case r == '\t':
			shown.WriteString(`\t`)
		case size == 1 && (r == utf8.RuneError || hidden(r)):
			fmt.Fprintf(&shown, `\x%02x`, s[0])
		case hidden(r):
			fmt.Fprintf(&shown, `\u%04x`, r)
		default:
			shown.WriteString(s[:size])
		}
		s = s[size:]
	}
	return shown.String()
}

func hasHidden(s string) bool {
	return !utf8.ValidString(s) || strings.ContainsFunc(s, hidden)
}

// hidden reports whether r acts on the text around it instead of being shown.
func hidden(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 &&
		(unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == byteOrderMark)
}
