// Package render writes the rows of a query as a table, CSV or JSON, in bounded
// memory.
package render

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/jackc/pgx/v5/pgtype"
	"github.com/rivo/uniseg"

	"saraband/internal/input"
)

// Column describes one column of a result.
type Column struct {
	Name string
	Type uint32 // PostgreSQL's OID
}

var numberTypes = []uint32{pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID, pgtype.OIDOID, pgtype.Float4OID, pgtype.Float8OID, pgtype.NumericOID}

func (c Column) isNumber() bool { return slices.Contains(numberTypes, c.Type) }

// Writer takes a result: Begin, a Row for each row, and End. Output is buffered,
// so a query that fails early prints nothing.
type Writer interface {
	Begin(columns []Column)
	// Row takes values in PostgreSQL's text form, nil for null, and keeps none.
	Row(values [][]byte) error
	End() error
}

// New returns the writer of a format.
func New(format string, w io.Writer) (Writer, error) {
	out := bufio.NewWriterSize(w, 64<<10)
	switch format {
	case "table":
		return &textTable{out: out}, nil
	case "csv":
		return &csvRows{out: out}, nil
	case "json":
		return &jsonRows{out: out}, nil
	}
	return nil, input.Errorf("--format: %q is unknown; use table, csv or json", format)
}

// EscapeControls escapes the characters that a terminal would interpret, or that
// would reorder or break a line: ESC becomes \x1b.
func EscapeControls(text string) string {
	if !strings.ContainsFunc(text, isControl) {
		return text
	}
	var clean strings.Builder
	for _, r := range text {
		if isControl(r) {
			clean.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			clean.WriteRune(r)
		}
	}
	return clean.String()
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Width returns how many cells of a terminal the text takes.
func Width(text string) int { return uniseg.StringWidth(text) }

// finish writes the last bytes and flushes.
func finish(out *bufio.Writer, last []byte) error {
	if _, err := out.Write(last); err != nil {
		return err
	}
	return out.Flush()
}
