package table

import (
	"strings"
	"unicode"
)

// AppendText appends text as one field. Text that a spreadsheet could take for a
// formula gets an apostrophe in front. So does text that starts with one, so
// that dropping one leading apostrophe always restores the text.
func AppendText(dst []byte, text string) []byte {
	if needsApostrophe(text) {
		text = "'" + text
	}
	// Some spreadsheets split at semicolons and tabs too.
	if !strings.ContainsAny(text, ",;\"\t\r\n") {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(text, `"`, `""`)...)
	return append(dst, '"')
}

func needsApostrophe(text string) bool {
	// Spreadsheets may skip blanks before they look for a formula.
	visible := strings.TrimLeftFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
	return visible != "" && strings.IndexByte("=+-@'", visible[0]) >= 0
}
