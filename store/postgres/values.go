package postgres

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// sqlText escapes as \xNN the bytes that PostgreSQL refuses in text: NUL and
// invalid UTF-8. One bad byte from a device must not stop a whole run from loading.
func sqlText(text string) string {
	if utf8.ValidString(text) && strings.IndexByte(text, 0) < 0 {
		return text
	}
	var clean []byte
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == 0 || r == utf8.RuneError && size == 1 {
			clean = fmt.Appendf(clean, `\x%02x`, text[0])
		} else {
			clean = append(clean, text[:size]...)
		}
		text = text[size:]
	}
	return string(clean)
}

func textOrNull(text string) *string { return orNull(sqlText(text), text != "") }

var jsonEscape = regexp.MustCompile(`\\(u0000|.)`)

// sqlJSON does for a JSON document what sqlText does for text.
func sqlJSON(document []byte) string {
	if len(document) == 0 {
		return "{}"
	}
	return jsonEscape.ReplaceAllStringFunc(strings.ToValidUTF8(string(document), "\uFFFD"), func(escape string) string {
		return strings.Replace(escape, `\u0000`, `\\x00`, 1)
	})
}

func orNull[T any](value T, known bool) *T {
	if !known {
		return nil
	}
	return &value
}
