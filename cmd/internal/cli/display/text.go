// Package display formats runs, nodes and figures for a terminal.
package display

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"saraband/internal/say"
)

// List is [say.List] with the names escaped.
func List[T any](items []T, limit int, name func(T) string) string {
	return Escape(say.List(items, limit, name))
}

// Escape escapes the characters that could control a terminal, or break or reorder a line.
func Escape(text string) string {
	var out strings.Builder
	for _, r := range text {
		if strconv.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

func ago(t time.Time) string {
	const day = 24 * time.Hour
	switch span := max(time.Since(t), 0); {
	case t.IsZero():
		return "never"
	case span < 2*time.Minute:
		return fmt.Sprintf("%ds ago", span/time.Second)
	case span < 2*time.Hour:
		return fmt.Sprintf("%dm ago", span/time.Minute)
	case span < 2*day:
		return fmt.Sprintf("%dh ago", span/time.Hour)
	default:
		return fmt.Sprintf("%dd ago", span/day)
	}
}
