package postgres

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/store/internal/table"
)

// copyNodeRounds writes COPY's binary format itself, because pgx would allocate
// an interface value for each column of every row.
func (db *DB) copyNodeRounds(ctx context.Context, id history.RunID, r *history.Round) error {
	const header = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00" // signature, flags, no extension
	rows := &nodeRows{run: id, round: r.Number, nodes: r.Nodes, wide: slices.ContainsFunc(r.Nodes, needsWideRow), unread: []byte(header)}
	columns := "run_id, round, node, state, x, y, radius, min_radius, offered_radius, energy_mah"
	if rows.wide {
		columns += ", energy_measured, position_error, " + table.BooksColumns
	}
	_, err := db.conn.PgConn().CopyFrom(ctx, rows, "copy node_rounds ("+columns+") from stdin (format binary)")
	return err
}

// needsWideRow reports whether a row differs from the defaults of the last six columns.
func needsWideRow(n history.NodeRound) bool {
	return n.Measured || n.PositionError != 0 || n.Books != (energy.Books{}) || n.Skips != 0
}

// nodeRows encodes a round's rows as they are read, so that the server stores the first meanwhile.
type nodeRows struct {
	run    history.RunID
	round  int
	nodes  []history.NodeRound // still to be encoded
	wide   bool
	unread []byte
	ended  bool
}

func (r *nodeRows) Read(p []byte) (int, error) {
	for ; len(r.unread) < len(p) && len(r.nodes) > 0; r.nodes = r.nodes[1:] {
		r.unread = r.appendRow(r.unread, &r.nodes[0])
	}
	if len(r.nodes) == 0 && !r.ended {
		r.unread, r.ended = append(r.unread, "\xff\xff"...), true
	}
	if len(r.unread) == 0 {
		return 0, io.EOF
	}
	n := copy(p, r.unread)
	r.unread = append(r.unread[:0], r.unread[n:]...)
	return n, nil
}

func (r *nodeRows) appendRow(dst []byte, n *history.NodeRound) []byte {
	const null = "\xff\xff\xff\xff"
	fields, row := uint16(4+table.SharedColumns), table.FloatsOf(n)
	if r.wide {
		fields += 6
	}
	dst = appendInt(appendText(binary.BigEndian.AppendUint16(dst, fields), string(r.run)), r.round)
	dst = appendText(appendText(dst, sqlText(string(n.Node))), string(n.State))
	for _, value := range row[:table.SharedColumns] {
		dst = appendFloat(dst, value)
	}
	if !r.wide {
		return dst
	}
	dst = appendFloat(append(appendSize(dst, 1), byte(row[table.MeasuredColumn])), row[table.PositionErrorColumn])
	for _, value := range row[table.HarvestedColumn:table.SkipsColumn] {
		if n.Books == (energy.Books{}) {
			dst = append(dst, null...)
		} else {
			dst = appendFloat(dst, value)
		}
	}
	if n.Skips == 0 {
		return append(dst, null...)
	}
	return appendInt(dst, n.Skips)
}

func appendSize(dst []byte, size int) []byte { return binary.BigEndian.AppendUint32(dst, uint32(size)) }

func appendText(dst []byte, s string) []byte { return append(appendSize(dst, len(s)), s...) }

func appendInt(dst []byte, n int) []byte {
	return binary.BigEndian.AppendUint32(appendSize(dst, 4), uint32(n))
}

func appendFloat(dst []byte, value float64) []byte {
	return binary.BigEndian.AppendUint64(appendSize(dst, 8), math.Float64bits(value))
}
