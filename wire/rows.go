package wire

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/say"
)

// The two lists of a node's neighbours are most of a round's bytes. They travel
// as byte strings of little-endian rows, which take a fraction of the time that
// CBOR arrays do.
const (
	peerRow  = 17 // x and y as float64, and flags
	heardRow = 23 // peer as uint16, radius and score as float64, ticket as uint32, and flags

	seniorFlag = 1
	nullFlag   = 1
	finalFlag  = 2
	neededFlag = 4
	trimFlag   = 8
)

// Peers are the nodes that a node overlaps when a round begins, nearest first.
type Peers []sara.Peer

// MarshalBinary packs the rows.
func (peers Peers) MarshalBinary() ([]byte, error) {
	data := make([]byte, 0, peerRow*len(peers))
	for _, p := range peers {
		data = appendFloat(appendFloat(data, p.Offset.X), p.Offset.Y)
		data = append(data, flag(p.Senior, seniorFlag))
	}
	return data, nil
}

// UnmarshalBinary unpacks the rows.
func (peers *Peers) UnmarshalBinary(data []byte) (err error) {
	*peers, err = unpack("peers", data, peerRow, func(row []byte) sara.Peer {
		offset := geom.Point{X: geom.Metres(float(row)), Y: geom.Metres(float(row[8:]))}
		return sara.Peer{Offset: offset, Senior: row[16]&seniorFlag != 0}
	})
	return err
}

// Batch is the states of some of a node's [Peers], in their order.
type Batch []sara.Heard

// MarshalBinary packs the rows.
func (batch Batch) MarshalBinary() ([]byte, error) {
	data := make([]byte, 0, heardRow*len(batch))
	for _, h := range batch {
		if err := within("peer", h.Peer, 0, math.MaxUint16); err != nil {
			return nil, err
		}
		data = binary.LittleEndian.AppendUint16(data, uint16(h.Peer))
		data = appendFloat(appendFloat(data, h.Radius), h.Score)
		data = binary.LittleEndian.AppendUint32(data, h.Ticket)
		data = append(data, flag(h.Null, nullFlag)|flag(h.Final, finalFlag)|flag(h.Needed, neededFlag)|flag(h.Trimming, trimFlag))
	}
	return data, nil
}

// UnmarshalBinary unpacks the rows.
func (batch *Batch) UnmarshalBinary(data []byte) (err error) {
	*batch, err = unpack("heard", data, heardRow, func(row []byte) sara.Heard {
		return sara.Heard{Peer: int(binary.LittleEndian.Uint16(row)), State: sara.State{
			Radius: geom.Metres(float(row[2:])), Score: float(row[10:]), Ticket: binary.LittleEndian.Uint32(row[18:]),
			Null: row[22]&nullFlag != 0, Final: row[22]&finalFlag != 0, Needed: row[22]&neededFlag != 0, Trimming: row[22]&trimFlag != 0,
		}}
	})
	return err
}

func unpack[T any](name string, data []byte, size int, read func(row []byte) T) ([]T, error) {
	if len(data)%size != 0 {
		return nil, fmt.Errorf("%s has %s, and so not whole rows of %d", name, say.Count(len(data), "byte"), size)
	}
	rows := make([]T, 0, len(data)/size)
	for row := range slices.Chunk(data, size) {
		rows = append(rows, read(row))
	}
	return rows, nil
}

func appendFloat[T ~float64](data []byte, value T) []byte {
	return binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(value)))
}

func float(data []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(data)) }

func flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}
