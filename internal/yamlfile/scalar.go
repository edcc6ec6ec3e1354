package yamlfile

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"saraband/internal/yamlfile/source"
)

// decimal excludes NaN, infinities and other bases, which strconv would accept.
var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// setScalar stores n in v, and returns a description of the values that v accepts.
// After a failure, v is unchanged.
func setScalar(v reflect.Value, n *yaml.Node) (expected string, ok bool) {
	text := strings.TrimSpace(n.Value) // empty for lists and mappings
	var value any
	switch {
	case v.Kind() == reflect.String:
		expected = "text"
		value, ok = n.Value, n.Kind == yaml.ScalarNode
	case v.Kind() == reflect.Bool:
		expected = "true or false"
		value, ok = booleans[strings.ToLower(text)]
	case v.CanFloat():
		expected = "a number such as 2.5"
		value, ok = parseFloat(text)
	case v.CanInt():
		i, valid := parseInt(text)
		if goStyle, err := strconv.ParseInt(text, 0, 64); err == nil && n.Line == 0 {
			i, valid = goStyle, true // flags accept Go syntax, such as 0x2a
		}
		expected = "a whole number"
		value, ok = i, valid && !v.OverflowInt(i)
	default:
		panic("yamlfile: cannot decode into " + v.Type().String())
	}
	if ok {
		v.Set(reflect.ValueOf(value).Convert(v.Type()))
	}
	return expected, ok
}

var booleans = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}

func parseFloat(text string) (float64, bool) {
	f, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return f, err == nil && decimal.MatchString(text)
}

// thousandOrOne matches 1.000, which means a thousand in many locales.
var thousandOrOne = regexp.MustCompile(`^\d{1,3}\.000$`)

func parseInt(text string) (int64, bool) {
	f, ok := parseFloat(text)
	if i, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 64); err == nil {
		return i, ok
	}
	return int64(f), ok && f == math.Trunc(f) && math.Abs(f) < 1<<53 && !thousandOrOne.MatchString(text)
}

// Duration is a span of time that users write with units: 500ms, 1h30m or 7d.
type Duration time.Duration

const day = 24 * time.Hour

var leadingDays = regexp.MustCompile(`^([\d.]+)d(?:ays?)?(\d.*)?$`)

// UnmarshalText accepts the syntax of time.ParseDuration plus days. Spaces are ignored.
func (d *Duration) UnmarshalText(text []byte) error {
	bad := fmt.Errorf("expected a time with its unit, such as 500ms, 30s, 15m, 24h or 7d, found %s", source.Quote(string(text)))
	rest, hours := strings.ReplaceAll(string(text), " ", ""), "0"
	if parts := leadingDays.FindStringSubmatch(rest); parts != nil {
		hours, rest = parts[1]+"h", "0s"+parts[2]
	}
	hourPerDay, daysErr := time.ParseDuration(hours) // an hour for each day
	span, err := time.ParseDuration(rest)
	if daysErr != nil || err != nil || span > 0 && hourPerDay > (math.MaxInt64-span)/24 || hourPerDay > math.MaxInt64/24 {
		return bad
	}
	*d = Duration(24*hourPerDay + span)
	return nil
}

// MarshalText writes a short form that reads back exactly.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

func (d Duration) String() string {
	span := time.Duration(d)
	switch {
	case span > day && span%day == 0:
		return fmt.Sprintf("%dd", span/day)
	case span > 0 && span%time.Hour == 0:
		return fmt.Sprintf("%dh", span/time.Hour)
	case span > 0 && span%time.Minute == 0:
		return fmt.Sprintf("%dm", span/time.Minute)
	}
	return span.String()
}
