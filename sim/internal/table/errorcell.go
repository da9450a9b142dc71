package table

import "slices"

// spreadsheetErrors are what a formula that failed is saved as, less the # that starts each.
var spreadsheetErrors = []string{"DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"}

// CheckNoErrorSkipped refuses a row that passed for a comment because its first cell is a spreadsheet's
// error, such as #REF!. Call it after the last row.
func (r *Reader) CheckNoErrorSkipped() error {
	for _, row := range r.hidden {
		if slices.Contains(spreadsheetErrors, row.Cell(0)) {
			return r.file.Errorf(row.Line, "the row starts with the spreadsheet's error #%s; correct it or remove the row", row.Cell(0))
		}
	}
	return nil
}
