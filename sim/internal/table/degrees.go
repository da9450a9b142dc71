package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// The hemispheres of a latitude and of a longitude, the positive one first.
const (
	NorthSouth = "NS"
	EastWest   = "EW"
)

var (
	degreeSigns = strings.NewReplacer("º", "°", "˚", "°", "′′", `"`, "’’", `"`, "''", `"`, "′", "'", "’", "'", "´", "'", "″", `"`, "”", `"`, "−", "-", ",", ".", "\u00a0", " ")
	// In 48d06m30s the last letter means seconds, not south.
	letteredDegrees = regexp.MustCompile(`(\d) ?d ?([\d.]+) ?m(?: ?([\d.]+) ?s)?`)
	// In 48-07-30N the hyphens part the numbers. Without the letter it could be a date.
	hyphenatedDegrees = regexp.MustCompile(`(?i)^([NSEW] *\d+(-[\d.]+){1,2}|\d+(-[\d.]+){1,2} *[NSEW])$`)
	hemisphereWord    = regexp.MustCompile(`(?i)(n)orth|(s)outh|(e)ast|(w)est`)
	// An angle's groups are a hemisphere, a sign, degrees, minutes, seconds and a hemisphere.
	angle = regexp.MustCompile(`(?i)^([NSEW]?) *([+-]?)(\d+(?:\.\d+)?)(?:(?: *[°:] *| +)(\d+(?:\.\d+)?)(?:(?: *[':] *| +)(\d+(?:\.\d+)?) *"?| *')?| *°)? *([NSEW]?)$`)

	errNotDegrees = errors.New(`is not in degrees; write it like -3.1, 3.1W or 3°06'00"W`)
)

func angleParts(cell string) []string {
	const longest = 100
	if len(cell) > longest || !strings.ContainsAny(cell, "0123456789") {
		return nil
	}
	cell = letteredDegrees.ReplaceAllString(degreeSigns.Replace(cell), "$1°$2'$3")
	cell = hemisphereWord.ReplaceAllString(cell, "$1$2$3$4")
	if hyphenatedDegrees.MatchString(cell) {
		cell = strings.ReplaceAll(cell, "-", ":")
	}
	return angle.FindStringSubmatch(cell)
}

// InDegrees reports whether a cell shows that it is a coordinate, by a degree sign or a hemisphere.
func InDegrees(cell string) bool {
	parts := angleParts(cell)
	return parts != nil && (parts[1]+parts[6] != "" || strings.Contains(degreeSigns.Replace(cell), "°"))
}

// Hemisphere returns a coordinate's letter N, S, E or W, or "" if it has none.
func Hemisphere(cell string) string {
	parts := angleParts(cell)
	if parts == nil {
		return ""
	}
	return strings.ToUpper(parts[1] + parts[6])
}

// ParseDegrees reads a latitude or a longitude, given its hemispheres. It may be a plain number, or have
// minutes, seconds and a hemisphere's letter. The error is worded to follow the cell's text.
func ParseDegrees(cell, hemispheres string) (float64, error) {
	if x, err := ParseNumber(cell); err == nil {
		return x, nil
	}
	parts := angleParts(cell)
	if parts == nil {
		return 0, errNotDegrees
	}
	sign, hemisphere := parts[2], strings.ToUpper(parts[1]+parts[6])
	degrees, _ := ParseNumber(parts[3]) // the pattern has checked it, and a part that is absent gives 0
	minutes, _ := ParseNumber(parts[4])
	seconds, _ := ParseNumber(parts[5])
	switch {
	case len(hemisphere) > 1, strings.Contains(parts[3], ".") && parts[4] != "", strings.Contains(parts[4], ".") && parts[5] != "":
		return 0, errNotDegrees
	case minutes > 60 || seconds > 60: // 60 itself comes of rounding
		return 0, errors.New("has more than 60 minutes or seconds; correct it")
	case hemisphere != "" && sign != "":
		return 0, errors.New("has both a sign and a hemisphere; keep one")
	case !strings.Contains(hemispheres, hemisphere):
		return 0, fmt.Errorf("should end in %c or %c; check that latitude and longitude are not swapped", hemispheres[0], hemispheres[1])
	}
	x := degrees + minutes/60 + seconds/3600
	if sign == "-" || hemisphere == hemispheres[1:] {
		return -x, nil
	}
	return x, nil
}
