package runfile

import (
	"cmp"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
)

const (
	maxNameLength = 200 // characters
	minDuration   = time.Millisecond
	maxDuration   = 365 * energy.Day
)

// A value is the kind of a setting, bound to its field.
type value struct {
	// read sets the field from a key, or to its default, and reports whether the
	// key was given.
	read func(at yamlfile.Key) bool
	// written is the field's value in the form that is written to a run file.
	written   any
	isDefault bool
}

// checkedValue returns a value whose store function validates it and sets the field.
func checkedValue[T comparable](current, fallback T, want string, store func(T, yamlfile.Key)) value {
	return value{written: current, isDefault: current == fallback, read: func(at yamlfile.Key) bool {
		v, given := yamlfile.Value(at, fallback, want)
		store(v, at)
		return given
	}}
}

// optional leaves a setting out of the resolved run file while it has its default. A new
// setting needs that, because sweeps and SQL recognise equal runs by their resolved settings.
func optional(v value) value {
	if v.isDefault {
		v.written = nil
	}
	return v
}

func plain[T bool | int64](field *T, fallback T) value {
	return checkedValue(*field, fallback, "", func(v T, _ yamlfile.Key) { *field = v })
}

// choice is one of some words. The first is the default.
func choice[T ~string](field *T, words ...T) value {
	return checkedValue(string(*field), "", "", func(word string, at yamlfile.Key) { *field = oneOf(word, at, words...) })
}

// either is a choice of two words for false and true.
func either(field *bool, no, yes string) value {
	current := no
	if *field {
		current = yes
	}
	return checkedValue(current, no, no+" or "+yes, func(word string, at yamlfile.Key) { *field = oneOf(word, at, no, yes) == yes })
}

func fraction(field *float64, fallback float64) value {
	return checkedValue(*field, fallback, "a share such as 0.8", func(v float64, at yamlfile.Key) {
		*field = v
		checkShare(v, at, 0.8)
	})
}

// quantity is a number in a range. Its fallback may lie outside, to stand for none.
func quantity[T ~float64](field *T, fallback, low, high float64, unit string) value {
	return checkedValue(float64(*field), fallback, "a number of "+unit, func(v float64, at yamlfile.Key) {
		*field = T(v)
		if inRange := v >= low && v <= high; !inRange && v != fallback {
			at.Errorf("must be from %g to %g %s, not %g", low, high, unit, v)
		}
	})
}

func count(field *int, fallback int, hint string) value {
	return checkedValue(*field, fallback, "", func(n int, at yamlfile.Key) {
		*field = n
		if n < 0 {
			at.Errorf("cannot be negative%s", hint)
		}
	})
}

// countUpTo is a count with a limit, and zero by default.
func countUpTo(field *int, limit int) value {
	return checkedValue(*field, 0, "", func(n int, at yamlfile.Key) {
		*field = n
		yamlfile.Within(&n, at, 0, limit)
	})
}

func duration(field *time.Duration, fallback, minimum time.Duration) value {
	return checkedValue(yamlfile.Duration(*field), yamlfile.Duration(fallback), "", func(d yamlfile.Duration, at yamlfile.Key) {
		*field = checkDuration(&d, at, fallback, minimum)
	})
}

func label(field *string) value {
	return checkedValue(*field, "", "", func(text string, at yamlfile.Key) {
		*field = text
		if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) || utf8.RuneCountInString(text) > maxNameLength {
			at.Errorf("must be one line of text, of at most %d characters", maxNameLength)
		}
	})
}

// oneOf returns the choice that word names. An empty word names the first.
func oneOf[T ~string](word string, at yamlfile.Key, choices ...T) T {
	choice := yamlfile.OneOf(cmp.Or(word, string(choices[0])), at, choices...)
	return cmp.Or(choice, choices[0])
}

// checkShare reports a share outside (0, 1], with an example for those who wrote a percentage.
func checkShare(share float64, at yamlfile.Key, example float64) {
	if !(share > 0 && share <= 1) {
		at.Errorf("must be above 0 and at most 1, not %g; for %s write %g", share, say.Percent(example), example)
	}
}

func checkDuration(given *yamlfile.Duration, at yamlfile.Key, fallback, minimum time.Duration) time.Duration {
	d := time.Duration(yamlfile.Or(given, yamlfile.Duration(fallback)))
	if d < minimum || d > maxDuration {
		at.Errorf("must be from %v to %v, not %v", say.Duration(minimum), say.Duration(maxDuration), say.Duration(d))
		return fallback
	}
	return d
}
