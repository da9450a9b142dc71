package format

import (
	"errors"
	"io"

	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

type tokenKind int

const (
	endOfFile tokenKind = iota
	word                // a bare name or number
	quoted
	symbol
)

// lexer is what the readers of GML and DOT share. They are written here because gonum has no
// GML, and its DOT parser holds the whole syntax tree, with no bound on nesting.
//
// After a failure it gives only endOfFile, so that a parser need check err just once.
type lexer struct {
	file *textfile.File
	err  error
	at   int // the line being read

	kind tokenKind // of the current token
	text []byte
	line int
}

// peek returns the next byte but n, or -1.
func (l *lexer) peek(n int) int {
	ahead, err := l.file.Peek(n + 1)
	if err != nil && !errors.Is(err, io.EOF) {
		l.fail(l.file.Explain(err))
	}
	if err != nil || l.err != nil {
		return -1
	}
	return int(ahead[n])
}

func (l *lexer) skip() byte {
	b, _ := l.file.ReadByte() // peek has seen it
	if b == '\n' {
		l.at++
	}
	return b
}

// take moves a byte into the token.
func (l *lexer) take() {
	l.text = append(l.text, l.skip())
	if len(l.text) > textfile.MaxItemBytes {
		l.fail(l.file.TooLong(l.line, "a word or string"))
	}
}

func (l *lexer) skipLine() {
	for b := l.peek(0); b >= 0 && b != '\n'; b = l.peek(0) {
		l.skip()
	}
}

// begin starts a token, and returns its first byte, or -1.
func (l *lexer) begin() int {
	b := l.peek(0)
	for ; b >= 0 && b <= ' ' || b == '#'; b = l.peek(0) {
		if l.skip() == '#' {
			l.skipLine()
		}
	}
	l.kind, l.text, l.line = endOfFile, l.text[:0], l.at+1
	return b
}

func (l *lexer) fail(err error) {
	if l.err == nil {
		l.err = err
	}
	if l.err != nil {
		l.kind = endOfFile
	}
}

func (l *lexer) is(mark string) bool { return l.kind == symbol && string(l.text) == mark }

// expected fails on the current token.
func (l *lexer) expected(what string) {
	if l.kind == endOfFile {
		l.fail(l.file.Errorf(l.line, "expected %s, but the file ends; check that it is whole", what))
	}
	l.fail(l.file.Errorf(l.line, "expected %s, not %.40q; correct it, or name the --format", what, l.text))
}

func (l *lexer) unclosed(what string) {
	l.fail(l.file.Errorf(l.line, "%s is never closed; close it, and check that the file is whole", what))
}
