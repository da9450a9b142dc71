package table

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

// MaxColumns is the most cells in a row.
const MaxColumns = 250_000

// splitter cuts lines into cells. encoding/csv would not do: it has no limit on a row, and
// knows neither runs of blanks nor spaces after a quote.
type splitter struct {
	file      *textfile.File
	delimiter byte

	line    int    // on which the current row starts
	text    []byte // its cells, unquoted, end to end
	ends    []int  // of each cell in text
	written int    // counts its cells, with the empty ones at the end
}

// split makes line the current row, reading on while a quote is open. Empty cells at the end
// are dropped.
func (s *splitter) split(line []byte) (err error) {
	s.line, s.text, s.ends, s.written = s.file.Line(), s.text[:0], s.ends[:0], 0
	for line = s.skipBlanks(line); len(line) > 0 && !s.startsRemark(line); line = s.skipBlanks(line) {
		if len(s.ends) == MaxColumns {
			return s.file.Errorf(s.line, "the row is past the limit of %d cells; check that this is the right file", MaxColumns)
		}
		if line[0] != '"' {
			line = s.plainCell(line)
		} else {
			line, err = s.quotedCell(line[1:])
		}
		if err != nil {
			return err
		}
		s.ends = append(s.ends, len(s.text))
		s.written = len(s.ends)
		if len(line) > 0 && s.delimiter != blanks {
			line = line[1:]
			s.written++
		}
	}
	for len(s.ends) > 0 && len(s.cell(len(s.ends)-1)) == 0 {
		s.ends = s.ends[:len(s.ends)-1]
	}
	return nil
}

func (s *splitter) skipBlanks(line []byte) []byte {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.delimiter != '\t') {
		line = line[1:]
	}
	return line
}

// startsRemark finds a comment after the cells, or the attributes that NetworkX writes there.
func (s *splitter) startsRemark(rest []byte) bool {
	if len(s.ends) < 2 {
		return false
	}
	if rest[0] == '{' {
		return len(rest) > 1 && (rest[1] == '}' || rest[1] == '\'')
	}
	return s.delimiter == blanks && isComment(rest)
}

func (s *splitter) plainCell(line []byte) (rest []byte) {
	end := tupleLength(line)
	for end < len(line) && line[end] != s.delimiter && (line[end] != '\t' || s.delimiter != blanks) {
		end++
	}
	cell := line[:end]
	if end == len(line) && s.delimiter != blanks && len(s.ends) > 0 {
		// "b # the gateway" ends in a comment; "Room # 3" is a name.
		if before, after, found := bytes.Cut(cell, []byte(" # ")); found && len(after) > 0 && !isDigit(after[0]) {
			cell = before
		}
	}
	s.text = append(s.text, cell...)
	return line[end:]
}

// tupleLength measures the brackets that start a cell, if any do. NetworkX names a grid's nodes
// like (0, 1), and writes them with no quotes.
func tupleLength(line []byte) int {
	const longest = 200
	if line[0] != '(' {
		return 0
	}
	depth := 0
	for i, b := range line[:min(len(line), longest)] {
		switch b {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return 0
}

func (s *splitter) quotedCell(line []byte) (rest []byte, err error) {
	for {
		inside, after, closed := bytes.Cut(line, []byte(`"`))
		s.text = append(s.text, inside...)
		switch {
		case len(s.text) > textfile.MaxItemBytes:
			return nil, s.file.TooLong(s.line, "the row")
		case !closed:
			s.text = append(s.text, '\n')
			line, err = s.file.NextLine()
			if errors.Is(err, io.EOF) {
				return nil, s.file.Errorf(s.line, "a quote is never closed; close it, or remove it")
			} else if err != nil {
				return nil, err
			}
		case len(after) > 0 && after[0] == '"':
			s.text = append(s.text, '"')
			line = after[1:]
		default:
			rest = s.skipBlanks(after)
			if len(rest) == 0 || rest[0] == s.delimiter || s.delimiter == blanks && len(rest) < len(after) {
				return rest, nil
			}
			return nil, s.file.Errorf(s.line, "text follows a closing quote; write a quote inside a cell twice, or name the --delimiter")
		}
	}
}

// cell returns a cell of the current row without the spaces around it; past the last, nothing.
func (s *splitter) cell(column int) []byte {
	if column < 0 || column >= len(s.ends) {
		return nil
	}
	start := 0
	if column > 0 {
		start = s.ends[column-1]
	}
	cell := s.text[start:s.ends[column]]
	if len(cell) > 0 && isPrinting(cell[0]) && isPrinting(cell[len(cell)-1]) {
		return cell
	}
	// Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z.
	return bytes.TrimSpace(bytes.TrimRight(cell, "\x00\x1a"))
}

func (s *splitter) cells() []string {
	cells := make([]string, len(s.ends))
	for column := range cells {
		cells[column] = string(s.cell(column))
	}
	return cells
}

// isComment also takes in the fence around a table copied from Markdown.
func isComment(line []byte) bool {
	if len(line) == 0 || isDigit(line[0]) {
		return false
	}
	return line[0] == '#' || line[0] == '%' || bytes.HasPrefix(line, []byte("//")) || bytes.HasPrefix(line, []byte("```"))
}

func isDigit(b byte) bool    { return '0' <= b && b <= '9' }
func isPrinting(b byte) bool { return ' ' < b && b < utf8.RuneSelf }
