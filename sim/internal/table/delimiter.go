package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

var (
	excelSeparator = regexp.MustCompile(`(?i)^"?sep=([\t -!#-~])"?[,;]*\n`)
	quotedText     = regexp.MustCompile(`(?m)(^|[,;|\t ])("([^"]|"")*"|\(+[^()\n]*\))`)
	lineRemark     = regexp.MustCompile(`([ \t,;]\{['}].*|[ \t]# \D.*)$`)
	innerComma     = regexp.MustCompile(`(\d),(\d)`)
)

// findDelimiter judges the start of a file: the delimiter is the mark that the most rows have,
// if at least half do, and otherwise blanks.
func findDelimiter(file *textfile.File, lines []string) (byte, error) {
	// A row of one word says nothing of the delimiter.
	lines = slices.DeleteFunc(lines, func(line string) bool { return !strings.ContainsAny(line, " \t;,|") })
	best, most := byte(blanks), 0
	for _, mark := range []byte("\t;,|") {
		if count := rowsWith(lines, mark); count > most {
			best, most = mark, count
		}
	}
	if best == blanks {
		return blanks, nil
	}
	first := slices.IndexFunc(lines, func(line string) bool { return strings.IndexByte(line, best) >= 0 })
	rows := lines[first:]
	switch {
	case best == '\t':
		return besideTabs(rows), nil
	case best == ';' && rowsWith(lines, ',') == most && !All(rows, onlyDecimalCommas):
		return 0, file.Errorf(0, "both semicolons and commas could separate the cells; add --delimiter semicolon or --delimiter comma")
	case best == ',' && All(rows, func(line string) bool { return len(strings.Fields(line)) > 1 && onlyDecimalCommas(line) }):
		// "1 2 0,5" has a decimal comma, but "Room 1,2" may be two cells.
		if first > 0 && len(strings.Fields(lines[first-1])) == len(strings.Fields(rows[0])) ||
			All(rows, func(line string) bool { return All(strings.Fields(line), IsNumber) }) {
			return blanks, nil
		}
		if !strings.HasSuffix(strings.ToLower(file.Name), ".csv") {
			return 0, file.Errorf(0, "both spaces and commas could separate the cells; add --delimiter space or --delimiter comma")
		}
	}
	return best, nil
}

func isAbsent(delimiter byte, lines []string) bool {
	return All(lines, func(line string) bool {
		return strings.IndexByte(line, delimiter) < 0 && (delimiter != blanks || !strings.Contains(line, "\t"))
	})
}

// bareLines returns the first rows, less comments and whatever is in quotes or brackets.
func bareLines(file *textfile.File) (lines []string) {
	const enoughBytes = 32 << 10
	head, whole := file.Head()
	if cut := bytes.LastIndexByte(head[:min(len(head), enoughBytes)], '\n'); !whole && cut > 0 && !isComment(head) {
		head = head[:cut]
	}
	var uncommented []byte
	for line := range bytes.Lines(head) {
		if !isComment(bytes.TrimSpace(line)) && len(uncommented) < enoughBytes {
			uncommented = append(uncommented, line...)
		}
	}
	for line := range strings.Lines(string(quotedText.ReplaceAll(uncommented, []byte("${1}q")))) {
		line = lineRemark.ReplaceAllString(strings.Trim(line, " \n"), "")
		if strings.Trim(line, " \t,;") != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// rowsWith counts the lines with a mark, or gives 0 if they are too few to make a table. A few
// suffice when they are the last ones, under a title.
func rowsWith(lines []string, mark byte) int {
	count, last := 0, 0
	for _, line := range lines {
		last++
		if strings.IndexByte(line, mark) >= 0 {
			count++
		} else {
			last = 0
		}
	}
	const longestTitle = 10
	if 2*count > len(lines) || last >= 2 && len(lines)-last <= longestTitle {
		return count
	}
	return 0
}

// besideTabs tells tabs that separate cells from those that only line them up.
func besideTabs(rows []string) byte {
	for _, mark := range []string{",", ";"} {
		if All(rows, func(row string) bool { return strings.Contains(row, mark+"\t") }) {
			return mark[0]
		}
	}
	width := len(strings.Fields(rows[0]))
	even := All(rows, func(row string) bool { return len(strings.Fields(row)) == width })
	untidy := slices.ContainsFunc(rows, func(row string) bool {
		return len(strings.Split(strings.TrimRight(row, "\t"), "\t")) != width && !strings.Contains(strings.Trim(row, "\t"), " ") ||
			!strings.Contains(strings.Trim(row, "\t"), "\t")
	})
	if even && untidy && width > 1 {
		return blanks
	}
	return '\t'
}

func onlyDecimalCommas(line string) bool {
	return !strings.Contains(innerComma.ReplaceAllString(line, ""), ",")
}

// All reports whether every item holds.
func All[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}
