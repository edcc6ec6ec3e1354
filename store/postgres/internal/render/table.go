package render

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"

	"saraband/internal/say"
	"saraband/store/internal/table"
)

// sampleRows is how many rows a table buffers to size its columns. A later,
// wider value misaligns its own row, and is never truncated.
const sampleRows = 1000

type textTable struct {
	out      *bufio.Writer
	columns  []Column
	widths   []int
	buffered [][]string // the header first; nil once written
	rows     int
}

func (t *textTable) Begin(columns []Column) {
	t.columns, t.widths = columns, make([]int, len(columns))
	t.buffer(table.Each(columns, func(c Column) string { return EscapeControls(c.Name) }))
}

func (t *textTable) buffer(cells []string) {
	for i, cell := range cells {
		t.widths[i] = max(t.widths[i], Width(cell))
	}
	t.buffered = append(t.buffered, cells)
}

func (t *textTable) Row(values [][]byte) error {
	cells := table.Each(values, func(value []byte) string { return EscapeControls(string(value)) })
	t.rows++
	if t.rows <= sampleRows {
		t.buffer(cells)
		return nil
	}
	_, err := t.out.Write(t.appendLine(t.drain(), cells))
	return err
}

func (t *textTable) End() error {
	return finish(t.out, fmt.Appendf(t.drain(), "(%s)\n", say.Count(t.rows, "row")))
}

// drain returns the buffered lines, if any are left.
func (t *textTable) drain() []byte {
	if t.buffered == nil {
		return nil
	}
	rule := table.Each(t.widths, func(width int) string { return strings.Repeat("-", width) })
	text := t.appendLine(t.appendLine(nil, t.buffered[0]), rule)
	for _, cells := range t.buffered[1:] {
		text = t.appendLine(text, cells)
	}
	t.buffered = nil
	return text
}

func (t *textTable) appendLine(dst []byte, cells []string) []byte {
	for i, cell := range cells {
		padding := strings.Repeat(" ", max(0, t.widths[i]-Width(cell)))
		if t.columns[i].isNumber() {
			dst = append(dst, padding+cell+"  "...)
		} else {
			dst = append(dst, cell+padding+"  "...)
		}
	}
	return append(bytes.TrimRight(dst, " "), '\n')
}
