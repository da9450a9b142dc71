package text

import "strings"

// Nearest returns the known word that the fewest edits turn word into, whatever the letter
// case. It returns the first of equals, and "" only if nothing is known.
func Nearest(word string, known []string) string {
	nearest, least := "", -1
	for _, candidate := range known {
		if d := edits(opening(word), opening(candidate)); least < 0 || d < least {
			nearest, least = candidate, d
		}
	}
	return nearest
}

// opening is the start of a word, which bounds the work on a very long one.
func opening(word string) []rune {
	const longest = 64
	return []rune(strings.ToLower(word[:min(len(word), longest)]))
}

// edits counts insertions, deletions, replacements and swaps of adjacent letters.
func edits(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(old[j], old[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
