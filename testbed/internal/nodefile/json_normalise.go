package nodefile

import (
	"strings"

	"saraband/internal/yamlfile/source"
)

// skipComments returns text without the space and comments at its start.
func skipComments(text string) string {
	for {
		text = strings.TrimLeft(text, " \t\n")
		n := commentLength(text)
		if n == 0 {
			return text
		}
		text = text[n:]
	}
}

// commentLength returns the length of the comment that text starts with, or 0. An
// unclosed comment runs to the end of the text.
func commentLength(text string) int {
	if strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#") {
		return indexOrEnd(text, "\n")
	}
	if rest, ok := strings.CutPrefix(text, "/*"); ok {
		_, after, _ := strings.Cut(rest, "*/")
		return len(text) - len(after)
	}
	return 0
}

// normaliseJSON turns what people and Python write into valid JSON, and preserves line
// numbers. It removes comments and trailing commas. It quotes NaN and Infinity, which
// are then an error only where a number is needed.
func normaliseJSON(text string) string {
	var out []byte
	done := 0 // the text before this is in out
	replace := func(from, to int, with string) {
		if out == nil {
			out = make([]byte, 0, len(text))
		}
		out, done = append(append(out, text[done:from]...), with...), to
	}
	for i := 0; i < len(text); {
		rest, n := text[i:], 1
		switch rest[0] {
		case '"':
			n, _ = source.Extent(rest, maxDepth)
		case '/', '#':
			if length := commentLength(rest); length > 0 {
				n = length
				replace(i, i+n, " "+strings.Repeat("\n", strings.Count(rest[:n], "\n")))
			}
		case ',':
			if next := skipComments(rest[1:]); strings.HasPrefix(next, "]") || strings.HasPrefix(next, "}") {
				replace(i, i+1, " ")
			}
		case 'N', 'I', '-':
			for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
				if strings.HasPrefix(rest, word) {
					n = len(word)
					replace(i, i+n, `"`+word+`"`)
				}
			}
		}
		i += n
	}
	if out == nil {
		return text
	}
	return string(append(out, text[done:]...))
}
