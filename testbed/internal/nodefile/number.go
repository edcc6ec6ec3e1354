package nodefile

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

var (
	// ambiguous matches 1,840 and 1.840, whose mark may be decimal or separate thousands.
	ambiguous = regexp.MustCompile(`^[-−+]?[1-9]\d{0,2}[.,]\d{3}$`)
	// groupedBy matches numbers in which the mark can only separate thousands.
	groupedBy = map[string]*regexp.Regexp{
		",": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(,\d{3}|\.\d+)$`),
		".": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(\.\d{3}|,\d+)$`),
	}
	// spaced matches 1 840,5, with any of the spaces that spreadsheets use.
	spaced = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\p{Zs}\d{3})+([.,]\d+)?$`)
	// nines matches -9999 and its like, which loggers and archives write for no value.
	nines     = regexp.MustCompile(`^-?9{3,}([.,](0*|9+))?$`)
	otherMark = map[string]string{",": ".", ".": ","}

	errNotNumber = errors.New("is not a number")
	errAmbiguous = errors.New("may have a decimal mark or a thousands separator; state the decimal mark with --decimal point or --decimal comma")
)

// isBlank reports whether a cell says that there is no value.
func isBlank(cell string) bool {
	return len(cell) <= 4 && slices.Contains([]string{"", "-", "–", "—", "na", "n/a", "#n/a", "null", "nan", "none"}, strings.ToLower(cell))
}

func isNumber(cell string) bool {
	_, _, ok := parseNumber(cell)
	return ok
}

func isText(cell string) bool { return !isBlank(cell) && !isNumber(cell) }

// marks are a number's decimal mark and thousands separator, if it has them.
type marks struct{ decimal, thousands string }

// parseNumber parses a cell without context. A single point or comma is decimal.
func parseNumber(cell string) (value float64, m marks, ok bool) {
	cell = strings.Replace(cell, "−", "-", 1)
	if strings.ContainsFunc(cell, unicode.IsSpace) && spaced.MatchString(cell) {
		cell = strings.Join(strings.Fields(cell), "")
	}
	if strings.Count(cell, ",")+strings.Count(cell, ".") > 1 {
		for mark, pattern := range groupedBy {
			if pattern.MatchString(cell) {
				m.thousands, cell = mark, strings.ReplaceAll(cell, mark, "")
				break
			}
		}
	}
	if i := strings.IndexAny(cell, ".,"); i >= 0 {
		m.decimal = cell[i : i+1]
	}
	// Reject NaN, Inf and hexadecimal, which ParseFloat would accept.
	if strings.Trim(cell, "0123456789+-.,eE") != "" {
		return 0, m, false
	}
	value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return value, m, err == nil
}

// numberFormat is how a file writes numbers, as far as its unambiguous numbers show.
type numberFormat struct {
	decimal, thousands map[string]bool
	// stated is the decimal mark that the user gave, if any.
	stated             string
	semicolons, points bool // as in the table
}

func (n *numberFormat) observe(cell string) {
	if _, m, ok := parseNumber(cell); ok && !ambiguous.MatchString(cell) {
		n.decimal[m.decimal], n.thousands[m.thousands] = true, true
	}
}

// read parses a cell, and resolves an ambiguous mark by what the file does elsewhere.
func (n *numberFormat) read(cell string) (float64, error) {
	value, m, ok := parseNumber(cell)
	if !ok {
		return 0, errNotNumber
	}
	if !ambiguous.MatchString(cell) {
		return value, nil
	}
	mark := m.decimal
	grouping := n.thousands[mark] && !n.decimal[mark]
	switch {
	case mark == "." && n.points, mark == n.stated:
		return value, nil
	case n.stated != "", grouping:
		return strconv.ParseFloat(strings.NewReplacer(mark, "", "−", "-").Replace(cell), 64)
	case n.thousands[mark] || n.decimal[otherMark[mark]]:
		return 0, errAmbiguous
	case n.decimal[mark], mark == "." && !n.semicolons:
		return value, nil
	}
	return 0, errAmbiguous
}

var (
	// angle matches 41.88°, N41 52.8, 41:52:48 and 41°52'48" N: a hemisphere, a sign, degrees,
	// minutes, seconds and a hemisphere again.
	angle = regexp.MustCompile(`(?i)^([NSEW]?) *([-−+]?)([\d.,]+)(?:(?: *(?:[°º˚:d-]|deg) *| +)(?:([\d.,]+)(?:(?: *['′’´:m-] *| +)(?:([\d.,]+) *(?:["″”]|['′’´]{2})?)?)?)?)? *([NSEW]?)$`)
	// letteredSeconds matches the s of 41d52m48s, which is not south.
	letteredSeconds = regexp.MustCompile(`(m *[\d.,]+)s`)
	// nmeaAngle matches 4152.80, which a receiver writes for 41°52.80'.
	nmeaAngle = regexp.MustCompile(`^(\d{2,3})([0-5]\d\.\d+)$`)
)

var errNotAngle = errors.New(`is not an angle; write it as 41.88, -87.63, 87.63 W or 41°52'48" N`)

// parseAngle parses a latitude or a longitude, given the letters of its two hemispheres, and
// the one that the file states beside it, if any. A point or comma is always decimal.
func parseAngle(cell, positive, negative, beside string) (float64, error) {
	if value, _, ok := parseNumber(cell); ok && beside == "" {
		return value, nil
	} else if ok && strings.ContainsAny(cell, "eE") {
		cell = strconv.FormatFloat(value, 'f', -1, 64)
	}
	match := angle.FindStringSubmatch(letteredSeconds.ReplaceAllString(cell, "$1"))
	if match == nil || strings.HasSuffix(cell, "-") { // a minus at the end may be a sign
		return 0, errNotAngle
	}
	side, beside := strings.ToUpper(match[1]+match[2]+match[6]), strings.ToUpper(beside)
	if packed := nmeaAngle.FindStringSubmatch(match[3]); packed != nil && match[4] == "" && match[1]+match[6]+beside != "" {
		match[3], match[4] = packed[1], packed[2]
	}
	degrees, unit := 0.0, 1.0
	for i, part := range match[3:6] {
		if part == "" {
			break
		}
		value, _, ok := parseNumber(part)
		if !ok || i > 0 && (value >= 60 || strings.ContainsAny(match[2+i], ".,")) {
			return 0, errNotAngle
		}
		degrees, unit = degrees+value/unit, unit*60
	}

	switch {
	case (side == "" || side == "+" || side == positive) && (beside == "" || beside == positive):
		return degrees, nil
	case (side == "-" || side == "−" || side == negative) && beside != positive, side == "":
		return -degrees, nil
	}
	return 0, errors.New("must have either a sign or one of " + positive + " and " + negative + "; are the columns swapped?")
}
