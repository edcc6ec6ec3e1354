package geom

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
)

// Degrees is a compass heading, clockwise from north (+y), or the width of a beam.
type Degrees float64

// FullCircle is the width of a beam that senses all round.
const FullCircle Degrees = 360

// MaxBeams is the most beams that one node can have.
const MaxBeams = 64

// Compass returns the same heading from 0 up to 360.
func (d Degrees) Compass() Degrees {
	if d = Degrees(math.Mod(float64(d), float64(FullCircle))); d < 0 {
		return (d + FullCircle).Compass()
	}
	return d + 0 // which turns -0 into 0
}

// angle returns a heading in radians, counter-clockwise from +x.
func (d Degrees) angle() float64 { return (90 - d).radians() }

func (d Degrees) radians() float64 { return float64(d) * math.Pi / 180 }

// A Beam is a sector in which a sensor senses.
type Beam struct {
	Heading Degrees `json:"heading"` // of its middle
	Width   Degrees `json:"width"`   // from edge to edge
}

// span returns the directions of the beam.
func (b Beam) span() span { return span{(b.Heading + b.Width/2).angle(), b.Width.radians()} }

// Beams are the directions in which a node senses. They may abut and overlap, and the
// node faces the way of the first. The zero value senses all round and faces no way.
//
// They are packed into a string so that they are immutable, and so that a struct
// which holds them can be compared with ==.
type Beams struct{ packed string }

const packedBeam = 16 // bytes

// NewBeams returns the given beams. See [Beams.Check] for their limits.
func NewBeams(beams ...Beam) Beams {
	var packed []byte
	for _, b := range beams {
		packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(float64(b.Heading)))
		packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(float64(b.Width)))
	}
	return Beams{string(packed)}
}

// EvenBeams returns count beams of one width, evenly spaced, the first with the given heading.
func EvenBeams(heading Degrees, count int, width Degrees) Beams {
	beams := make([]Beam, count)
	for k := range beams {
		beams[k] = Beam{Degrees(math.Mod(float64(heading+FullCircle*Degrees(k)/Degrees(count)), float64(FullCircle))), width}
	}
	return NewBeams(beams...)
}

// List returns a copy of the beams, which is empty for the zero value.
func (b Beams) List() (beams []Beam) {
	for row := range slices.Chunk([]byte(b.packed), packedBeam) {
		heading, width := binary.LittleEndian.Uint64(row), binary.LittleEndian.Uint64(row[8:])
		beams = append(beams, Beam{Degrees(math.Float64frombits(heading)), Degrees(math.Float64frombits(width))})
	}
	return beams
}

// Equal is ==. It lets packages that compare by reflection, such as go-cmp, compare nodes.
func (b Beams) Equal(other Beams) bool { return b == other }

// Check returns an error if there are too many beams, or one has an impossible heading or width.
func (b Beams) Check() error {
	beams := b.List()
	if len(beams) > MaxBeams {
		return fmt.Errorf("there are %d beams, and the limit is %d", len(beams), MaxBeams)
	}
	for _, beam := range beams {
		if ok := math.Abs(float64(beam.Heading)) <= float64(FullCircle); !ok {
			return fmt.Errorf("a beam's heading is %v°, and must be from -360° to 360°", beam.Heading)
		}
		if ok := beam.Width > 0 && beam.Width <= FullCircle; !ok {
			return fmt.Errorf("a beam's width is %v°, and must be above 0° and at most 360°", beam.Width)
		}
	}
	return nil
}

// Share returns the share of the full circle, from 0 to 1, that lies in some beam.
func (b Beams) Share() float64 {
	spans := b.spans()
	var edges []float64
	for _, s := range spans {
		edges = append(edges, s.from, s.from+s.width)
	}
	missed := 0.0
	for _, part := range (span{0, turn}).divide(edges) {
		if !anyHolds(spans, part.middle()) {
			missed += part.width
		}
	}
	return 1 - missed/turn
}

// spans returns the directions of each beam, and the full circle for the zero value.
func (b Beams) spans() (spans []span) {
	for _, beam := range b.List() {
		spans = append(spans, beam.span())
	}
	if spans == nil {
		return []span{{0, turn}}
	}
	return spans
}

// MarshalJSON writes the list of beams.
func (b Beams) MarshalJSON() ([]byte, error) { return json.Marshal(append([]Beam{}, b.List()...)) }

// UnmarshalJSON reads a list of beams, and checks it.
func (b *Beams) UnmarshalJSON(data []byte) error {
	var beams []Beam
	if err := json.Unmarshal(data, &beams); err != nil {
		return err
	}
	*b = NewBeams(beams...)
	return b.Check()
}
