package runview

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// row is one node in one round. The zero row is that of a lost node.
type row struct {
	state         byte // an index into letters
	disk          geom.Disk
	charge        energy.MilliampHours
	positionError geom.Metres
	books         energy.Books
}

// letters are the front end's codes for states.
const letters = "lasd"

var states = []history.State{history.Lost, history.Awake, history.Asleep, history.Dead}

// stateIndex returns an index into letters. An unknown state counts as lost.
func stateIndex(state history.State) byte { return byte(max(slices.Index(states, state), 0)) }

// A stored row is its state and eight float32s, which are exact to 4 mm over 50 km.
const rowSize = 1 + 8*4

// spool keeps the rows of consecutive rounds in an unlinked temporary file, which
// disappears when the process exits.
type spool struct {
	file    *os.File
	starts  []int64 // round n has the rows from starts[n-1] up to starts[n]
	failure error
}

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "saraband-rows-")
	if err != nil {
		return nil, fmt.Errorf("create a temporary file: %w; set TMPDIR to a folder with free space", err)
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &spool{file: file, starts: []int64{0}}, nil
}

func (s *spool) append(rows []row) error {
	data := make([]byte, 0, len(rows)*rowSize)
	for _, r := range rows {
		data = append(data, r.state)
		for _, v := range [...]float32{
			float32(r.disk.Centre.X), float32(r.disk.Centre.Y), float32(r.disk.Radius), float32(r.charge), float32(r.positionError),
			float32(r.books.Harvested), float32(r.books.Spent), float32(r.books.Spilled),
		} {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
		}
	}
	end := s.starts[len(s.starts)-1]
	if _, err := s.file.WriteAt(data, end*rowSize); err != nil {
		s.failure = fmt.Errorf("write a temporary file: %w; set TMPDIR to a folder with free space", err)
		return s.failure
	}
	s.starts = append(s.starts, end+int64(len(rows)))
	return nil
}

func (s *spool) count(round int) int { return int(s.starts[round] - s.starts[round-1]) }

// read returns n rows of a round, starting at the node with the index first.
func (s *spool) read(round, first, n int) ([]row, error) {
	data := make([]byte, n*rowSize)
	if _, err := s.file.ReadAt(data, (s.starts[round-1]+int64(first))*rowSize); err != nil {
		return nil, fmt.Errorf("read a temporary file: %w", err)
	}
	rows := make([]row, n)
	for i := range rows {
		stored := data[i*rowSize:]
		at := func(k int) geom.Metres {
			return geom.Metres(math.Float32frombits(binary.LittleEndian.Uint32(stored[1+4*k:])))
		}
		mAh := func(k int) energy.MilliampHours { return energy.MilliampHours(at(k)) }
		books := energy.Books{Harvested: mAh(5), Spent: mAh(6), Spilled: mAh(7)}
		rows[i] = row{stored[0], geom.Disk{Centre: geom.Point{X: at(0), Y: at(1)}, Radius: at(2)}, mAh(3), at(4), books}
	}
	return rows, nil
}
