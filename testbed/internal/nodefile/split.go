package nodefile

import (
	"errors"
	"fmt"
	"strings"
)

// spaces is the delimiter that stands for any run of spaces and tabs.
const spaces = ' '

// delimiters are tried in this order: a comma may also be a decimal mark, and
// spaces may pad any of the others.
var delimiters = []byte{'\t', ';', ',', '|', spaces}

var (
	errQuote = errors.New(`a quoted cell is not closed properly; end it with ", and write a " inside it as ""`)
	errWide  = fmt.Errorf("the row has more than %d columns", maxColumns)
)

// splitRecord splits the first record off text. It returns the cells, trimmed and
// without empty ones at the end, and the text after the record's last line.
//
// encoding/csv cannot split at runs of spaces, and either refuses a bare quote
// (5" pole) or lets an unclosed one swallow the rows that follow.
func splitRecord(text string, delimiter byte) (cells []string, rest string, err error) {
	padding, ends := " \t", string(delimiter)+"\n"
	switch delimiter {
	case '\t':
		padding = " "
	case spaces:
		ends = " \t\n"
	}
	for filled := 0; ; text = text[1:] {
		text = strings.TrimLeft(text, padding)
		var cell string
		switch {
		case strings.HasPrefix(text, `"`):
			if cell, text, err = unquote(text); err != nil {
				return nil, "", err
			}
			if delimiter != spaces {
				text = strings.TrimLeft(text, padding)
			}
			if indexOrEnd(text, ends) > 0 {
				return nil, "", errQuote
			}
		case delimiter == spaces && len(cells) > 0 && strings.HasPrefix(text, "# "):
			text = text[indexOrEnd(text, "\n"):]
		default:
			end := indexOrEnd(text, ends)
			cell, text = text[:end], text[end:]
		}

		cell = strings.TrimSpace(cell)
		if len(cells) < maxColumns {
			cells = append(cells, cell)
		} else if cell != "" {
			return nil, "", errWide
		}
		if cell != "" {
			filled = len(cells)
		}
		if text == "" || text[0] == '\n' {
			return cells[:filled], strings.TrimPrefix(text, "\n"), nil
		}
	}
}

// unquote splits off the quoted cell that text starts with.
func unquote(text string) (cell, rest string, err error) {
	for end := 1; ; end++ {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", "", errQuote
		}
		end += next + 1
		if !strings.HasPrefix(text[end:], `"`) {
			return strings.ReplaceAll(text[1:end-1], `""`, `"`), text[end:], nil
		}
	}
}

func indexOrEnd(text, chars string) int {
	if i := strings.IndexAny(text, chars); i >= 0 {
		return i
	}
	return len(text)
}

// uncomment returns a line without its comment marker, and whether it had one.
func uncomment(line string) (string, bool) {
	trimmed := strings.TrimLeft(line, " ")
	for _, marker := range []string{"#", "//"} {
		if rest, ok := strings.CutPrefix(trimmed, marker); ok {
			return rest, true
		}
	}
	return line, false
}
