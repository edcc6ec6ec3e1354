package nodefile

import (
	"errors"
	"regexp"
	"strings"
)

// angle matches 41.88°, N 41.88 and 41°52'48" N: a hemisphere, a sign, degrees,
// minutes, seconds and a hemisphere again.
var angle = regexp.MustCompile(`(?i)^([NSEW]?) *([-−+]?)([\d.,]+) *(?:[°º] *(?:([\d.,]+) *['′’] *(?:([\d.,]+) *(?:["″”]|''))?)?)? *([NSEW]?)$`)

var errNotAngle = errors.New(`is not an angle; write it as 41.88, -87.63, 87.63 W or 41°52'48" N`)

// parseAngle parses a latitude or a longitude. A point or comma is always decimal.
func parseAngle(cell string, col column) (float64, error) {
	if value, _, ok := parseNumber(cell); ok {
		return value, nil
	}
	match := angle.FindStringSubmatch(cell)
	if match == nil {
		return 0, errNotAngle
	}
	degrees, unit := 0.0, 1.0
	for i, part := range match[3:6] {
		if part == "" {
			break
		}
		value, _, ok := parseNumber(part)
		if !ok || i > 0 && value >= 60 {
			return 0, errNotAngle
		}
		degrees, unit = degrees+value/unit, unit*60
	}

	positive, negative := "N", "S"
	if col == colLon {
		positive, negative = "E", "W"
	}
	switch strings.ToUpper(match[1] + match[2] + match[6]) {
	case "", "+", positive:
		return degrees, nil
	case "-", "−", negative:
		return -degrees, nil
	}
	return 0, errors.New("must have either a sign or one of " + positive + " and " + negative + "; are the columns swapped?")
}
