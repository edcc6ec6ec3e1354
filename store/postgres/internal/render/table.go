package render

import (
	"bufio"
	"bytes"
	"fmt"
	"strings"
)

// sampleRows is how many rows a table holds back to size its columns. A later,
// wider value pushes its own row out of line, and is never cut.
const sampleRows = 1000

type textTable struct {
	out     *bufio.Writer
	columns []Column
	widths  []int
	held    [][]string // the header first; nil once written
	rows    int
}

func (t *textTable) Begin(columns []Column) {
	t.columns, t.widths = columns, make([]int, len(columns))
	header := make([]string, len(columns))
	for i, column := range columns {
		header[i] = Harmless(column.Name)
	}
	t.hold(header)
}

func (t *textTable) hold(cells []string) {
	for i, cell := range cells {
		t.widths[i] = max(t.widths[i], Width(cell))
	}
	t.held = append(t.held, cells)
}

func (t *textTable) Row(values [][]byte) error {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = Harmless(string(value))
	}
	if t.rows++; t.rows <= sampleRows {
		t.hold(cells)
		return nil
	}
	_, err := t.out.Write(t.appendLine(t.release(), cells))
	return err
}

func (t *textTable) End() error {
	if t.rows == 1 {
		return finish(t.out, append(t.release(), "(1 row)\n"...))
	}
	return finish(t.out, fmt.Appendf(t.release(), "(%d rows)\n", t.rows))
}

// release returns the lines that were held back, if any still are.
func (t *textTable) release() []byte {
	if t.held == nil {
		return nil
	}
	rule := make([]string, len(t.widths))
	for i, width := range t.widths {
		rule[i] = strings.Repeat("-", width)
	}
	text := t.appendLine(t.appendLine(nil, t.held[0]), rule)
	for _, cells := range t.held[1:] {
		text = t.appendLine(text, cells)
	}
	t.held = nil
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
