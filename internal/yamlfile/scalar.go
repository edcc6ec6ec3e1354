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

// decimal leaves out NaN, infinities and other bases, which strconv would take.
var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// setScalar stores n in v. If it cannot, it says what v takes.
func setScalar(v reflect.Value, n *yaml.Node) (expected string, ok bool) {
	text := strings.TrimSpace(n.Value) // empty for lists and mappings
	switch {
	case v.Kind() == reflect.String:
		if ok = n.Kind == yaml.ScalarNode; ok {
			v.SetString(n.Value)
		}
		return "text", ok
	case v.Kind() == reflect.Bool:
		truth, ok := truths[strings.ToLower(text)]
		if ok {
			v.SetBool(truth)
		}
		return "true or false", ok
	case v.CanFloat():
		f, ok := parseFloat(text)
		if ok {
			v.SetFloat(f)
		}
		return "a number such as 2.5", ok
	case v.CanInt():
		i, ok := parseInt(text)
		if goStyle, err := strconv.ParseInt(text, 0, 64); err == nil && n.Line == 0 {
			i, ok = goStyle, true // a flag, which like Go's own takes 0x2a
		}
		if ok = ok && !v.OverflowInt(i); ok {
			v.SetInt(i)
		}
		return "a whole number", ok
	}
	panic("yamlfile: cannot decode into " + v.Type().String())
}

var truths = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}

func parseFloat(text string) (float64, bool) {
	f, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return f, err == nil && decimal.MatchString(text)
}

// thousandOrOne matches 1.000, which is a thousand to half of Europe.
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

// UnmarshalText reads what time.ParseDuration does, and days. Spaces are ignored.
func (d *Duration) UnmarshalText(text []byte) error {
	bad := fmt.Errorf("expected a time with its unit, such as 500ms, 30s, 15m, 24h or 7d, found %s", source.Quote(string(text)))
	rest, hours := strings.ReplaceAll(string(text), " ", ""), "0"
	if parts := leadingDays.FindStringSubmatch(rest); parts != nil {
		hours, rest = parts[1]+"h", "0s"+parts[2]
	}
	hourPerDay, err := time.ParseDuration(hours)
	if err != nil {
		return bad
	}
	span, err := time.ParseDuration(rest)
	if err != nil || span > 0 && hourPerDay > (math.MaxInt64-span)/24 || hourPerDay > math.MaxInt64/24 {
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
