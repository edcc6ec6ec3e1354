package render

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgtype"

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

// jsonRows writes an array with one object on each line.
type jsonRows struct {
	out     *bufio.Writer
	columns []Column
	keys    [][]byte
	started bool
}

// Begin adds a suffix to duplicate column names, as in a join: x, x_2.
func (j *jsonRows) Begin(columns []Column) {
	j.columns = columns
	taken := map[string]bool{}
	for _, column := range columns {
		key := column.Name
		for n := 2; taken[key]; n++ {
			key = fmt.Sprintf("%s_%d", column.Name, n)
		}
		taken[key] = true
		j.keys = append(j.keys, append(appendString(nil, key), ':'))
	}
}

func (j *jsonRows) Row(values [][]byte) error {
	opening := ",\n{"
	if !j.started {
		opening, j.started = "[\n{", true
	}
	line := append(j.out.AvailableBuffer(), opening...)
	for i, value := range values {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendValue(append(line, j.keys[i]...), j.columns[i], value)
	}
	_, err := j.out.Write(append(line, '}'))
	return err
}

func (j *jsonRows) End() error {
	if !j.started {
		return finish(j.out, []byte("[]\n"))
	}
	return finish(j.out, []byte("\n]\n"))
}

func appendValue(dst []byte, column Column, value []byte) []byte {
	switch {
	case value == nil:
		return append(dst, "null"...)
	case column.Type == pgtype.BoolOID:
		return strconv.AppendBool(dst, string(value) == "t")
	case column.Type == pgtype.JSONOID, column.Type == pgtype.JSONBOID,
		column.isNumber() && json.Valid(value): // NaN and Infinity are not
		return append(dst, value...)
	case column.Type == pgtype.TimestamptzOID:
		var at pgtype.Timestamptz
		if at.Scan(string(value)) == nil && at.InfinityModifier == pgtype.Finite {
			return appendString(dst, at.Time.UTC().Format(time.RFC3339Nano))
		}
	}
	return appendString(dst, string(value))
}

func appendString(dst []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // it cannot fail for a string
	return append(dst, quoted...)
}
