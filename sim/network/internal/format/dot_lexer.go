package format

import (
	"strings"
	"unicode/utf8"
)

// dotLexer follows https://graphviz.org/doc/info/lang.html.
type dotLexer struct{ lexer }

func (d *dotLexer) next() {
	b := d.begin()
	for b == '/' && d.skipComment() {
		b = d.begin()
	}
	switch {
	case b < 0:
	case b == '"':
		d.quotedText()
	case b == '<':
		d.htmlText()
	case b == '-' && (d.peek(1) == '-' || d.peek(1) == '>'):
		d.take()
		d.take()
		d.kind = symbol
	case b == '-' || isDOTLetter(b):
		d.take()
		for isDOTLetter(d.peek(0)) || d.inExponent() {
			d.take()
		}
		d.kind = word
	default:
		d.take()
		d.kind = symbol
	}
	d.fail(nil)
}

func isDOTLetter(b int) bool {
	return b == '_' || b == '.' || b >= utf8.RuneSelf || isDigit(b) || 'a' <= b|' ' && b|' ' <= 'z'
}

func isDigit(b int) bool { return '0' <= b && b <= '9' }

// inExponent accepts 1e-07, which DOT does not allow bare but programs write.
func (d *dotLexer) inExponent() bool {
	n := len(d.text)
	return n > 1 && d.text[n-1]|' ' == 'e' && isDigit(int(d.text[n-2])) && (d.peek(0) == '-' || d.peek(0) == '+') && isDigit(d.peek(1))
}

func (d *dotLexer) skipComment() bool {
	switch d.peek(1) {
	case '/':
		d.skipLine()
	case '*':
		d.skip()
		d.skip()
		for ; d.peek(0) != '*' || d.peek(1) != '/'; d.skip() {
			if d.peek(0) < 0 {
				d.unclosed("a comment")
				return true
			}
		}
		d.skip()
		d.skip()
	default:
		return false
	}
	return true
}

func (d *dotLexer) quotedText() {
	d.kind = quoted
	d.skip()
	for d.peek(0) != '"' {
		switch b := d.peek(0); {
		case b < 0:
			d.unclosed("a quote")
			return
		case b == '\\' && d.peek(1) == '\n':
			d.skip()
			d.skip()
			continue
		case b == '\\' && d.peek(1) == '"':
			d.skip()
		case b == '\\' && d.peek(1) == '\\':
			d.take()
		}
		d.take()
	}
	d.skip()
}

func (d *dotLexer) htmlText() {
	d.kind = quoted
	d.skip()
	for depth := 1; ; d.take() {
		switch d.peek(0) {
		case -1:
			d.unclosed("a <")
			return
		case '<':
			depth++
		case '>':
			depth--
			if depth == 0 {
				d.skip()
				return
			}
		}
	}
}

func (d *dotLexer) isKeyword(keyword string) bool {
	return d.kind == word && len(d.text) == len(keyword) && strings.EqualFold(string(d.text), keyword)
}

func (d *dotLexer) isID() bool { return d.kind == word || d.kind == quoted }

// accept passes over a symbol, if it is there.
func (d *dotLexer) accept(mark string) bool {
	found := d.is(mark)
	if found {
		d.next()
	}
	return found
}

func (d *dotLexer) require(mark string) {
	if !d.accept(mark) {
		d.expected(mark)
	}
}
