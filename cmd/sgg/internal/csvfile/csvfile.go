// Package csvfile writes results as CSV, with one function for each file. It imports sim and experiment.
package csvfile

import (
	"encoding/csv"
	"io"
	"strconv"
)

func write(w io.Writer, header []string, rows int, row func(int) []string) error {
	out := csv.NewWriter(w)
	err := out.Write(header)
	for i := 0; i < rows && err == nil; i++ {
		err = out.Write(row(i))
	}
	out.Flush()
	return out.Error()
}

// number has the fewest digits that read back as the same float64.
func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
func whole(value int64) string    { return strconv.FormatInt(value, 10) }
