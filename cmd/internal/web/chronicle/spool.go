package chronicle

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// row is one node in one round. The zero row is that of a lost node.
type row struct {
	state  byte // an index into letters
	disk   geom.Disk
	charge energy.MilliampHours
}

// letters spell the states for the front end: lost, awake, asleep, dead.
const letters = "lasd"

func letterOf(state history.State) byte {
	switch state {
	case history.Awake:
		return 1
	case history.Asleep:
		return 2
	case history.Dead:
		return 3
	default:
		return 0
	}
}

// A stored row is its state and four float32s, which are exact to 4 mm over 50 km.
const rowSize = 1 + 4*4

// spool keeps the rows of consecutive rounds in a file that has no name, and so
// goes when the process does.
type spool struct {
	file    *os.File
	starts  []int64 // round n has the rows from starts[n-1] up to starts[n]
	failure error
}

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "saraband-rows-")
	if err != nil {
		return nil, fmt.Errorf("make a scratch file: %w; set TMPDIR to a folder with room", err)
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
		for _, v := range [...]float32{float32(r.disk.Centre.X), float32(r.disk.Centre.Y), float32(r.disk.Radius), float32(r.charge)} {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
		}
	}
	end := s.starts[len(s.starts)-1]
	if _, err := s.file.WriteAt(data, end*rowSize); err != nil {
		s.failure = fmt.Errorf("fill a scratch file: %w; set TMPDIR to a folder with room", err)
		return s.failure
	}
	s.starts = append(s.starts, end+int64(len(rows)))
	return nil
}

func (s *spool) count(round int) int { return int(s.starts[round] - s.starts[round-1]) }

// read returns n rows of a round, from that of the node with the index first.
func (s *spool) read(round, first, n int) ([]row, error) {
	data := make([]byte, n*rowSize)
	if _, err := s.file.ReadAt(data, (s.starts[round-1]+int64(first))*rowSize); err != nil {
		return nil, fmt.Errorf("read a scratch file: %w", err)
	}
	rows := make([]row, n)
	for i := range rows {
		stored := data[i*rowSize:]
		at := func(k int) geom.Metres {
			return geom.Metres(math.Float32frombits(binary.LittleEndian.Uint32(stored[1+4*k:])))
		}
		rows[i] = row{stored[0], geom.Disk{Centre: geom.Point{X: at(0), Y: at(1)}, Radius: at(2)}, energy.MilliampHours(at(3))}
	}
	return rows, nil
}
