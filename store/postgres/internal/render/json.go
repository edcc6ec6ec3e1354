package render

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgtype"
)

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
