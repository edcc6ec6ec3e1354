package yamlfile

import (
	"strings"

	"saraband/internal/yamlfile/source"
)

// Or returns the value of an optional key, or fallback if the key was not given.
func Or[T any](given *T, fallback T) T {
	if given == nil {
		return fallback
	}
	return *given
}

// Within reports an error at k if a value is given and lies outside [low, high].
func Within[T ~float64 | ~int](given *T, k Key, low, high T) {
	if given != nil && (*given < low || *given > high) {
		k.Errorf("must be from %v to %v, not %v", low, high, *given)
	}
}

// OneOf returns the choice that matches word, ignoring case. If there is none, it
// reports an error at k and returns "".
func OneOf[T ~string](word string, k Key, choices ...T) T {
	return OneOfOr(word, k, "", choices...)
}

// OneOfOr is [OneOf], with a hint at the end of its error.
func OneOfOr[T ~string](word string, k Key, hint string, choices ...T) T {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
		if strings.EqualFold(word, names[i]) {
			return choice
		}
	}
	k.Errorf("%s is not known; %s%s", source.Quote(word), source.Suggest(word, names), hint)
	return ""
}
