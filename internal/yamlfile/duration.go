package yamlfile

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"saraband/internal/say"
	"saraband/internal/yamlfile/source"
)

// Duration is a span of time that users write with units: 500ms, 1h30m or 7d.
type Duration time.Duration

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

// MarshalText writes a short form that reads back exactly. Whole minutes stay minutes,
// because a run's setup_id is a hash of this text.
func (d Duration) MarshalText() ([]byte, error) {
	if span := time.Duration(d); span%time.Hour != 0 && span%time.Minute == 0 {
		return fmt.Appendf(nil, "%dm", span/time.Minute), nil
	}
	return []byte(d.String()), nil
}

func (d Duration) String() string { return say.Duration(time.Duration(d)) }
