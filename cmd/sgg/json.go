package main

import (
	"encoding/json"
	"io"
)

// writeJSON writes the one object that --json prints and result.json holds.
func writeJSON(w io.Writer, result any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
