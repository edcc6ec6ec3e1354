package render

import (
	"bufio"
	"bytes"

	"saraband/store/internal/table"
)

// csvRows writes null as an empty field, and empty text as "".
type csvRows struct {
	out     *bufio.Writer
	columns []Column
	pending []byte // not yet written
}

func (c *csvRows) Begin(columns []Column) {
	c.columns = columns
	names := table.Each(columns, func(column Column) []byte { return table.AppendText(nil, column.Name) })
	c.pending = append(bytes.Join(names, []byte(",")), '\n')
}

func (c *csvRows) Row(values [][]byte) error {
	for i, value := range values {
		if i > 0 {
			c.pending = append(c.pending, ',')
		}
		switch {
		case value == nil || c.columns[i].isNumber():
			c.pending = append(c.pending, value...)
		case len(value) == 0:
			c.pending = append(c.pending, `""`...)
		default:
			c.pending = table.AppendText(c.pending, string(value))
		}
	}
	_, err := c.out.Write(append(c.pending, '\n'))
	c.pending = c.pending[:0]
	return err
}

func (c *csvRows) End() error { return finish(c.out, c.pending) }
