package field

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"saraband/field/geom"
)

// Aim is what a board knows of the directions in which its sonars sense. The zero
// value claims nothing, so it agrees with every run.
type Aim struct {
	// Beams are set if the sonars have headings.
	Beams geom.Beams `json:"beams,omitzero"`
	// Directional says that the sonars have beams, but no headings. MaxShare is then
	// the most of the circle that they can sense together, or zero if a width is unknown.
	Directional bool    `json:"directional,omitempty"`
	MaxShare    float64 `json:"max_share,omitempty"`
}

// shareTolerance is a hundredth of a degree, so that headings may be rounded.
const shareTolerance = 0.01 / float64(geom.FullCircle)

// HasHeadings reports whether Beams are set.
func (a Aim) HasHeadings() bool { return a.Beams != geom.Beams{} }

// Mismatch says how the sonars differ from the beams that a run counts on, and
// what to do about it. It is empty if they agree, as far as is known.
func (a Aim) Mismatch(counted geom.Beams) string {
	const giveHeadings = "a heading in the inventory or the agent's settings, or give the node heading, beams and beam_width in the run"
	if !a.HasHeadings() && !a.Directional {
		return ""
	}
	share, as := counted.Share(), "a full disk"
	allRound := share >= 1-shareTolerance
	if !allRound {
		as = describeBeams(counted)
	}
	switch {
	case a.HasHeadings() && !sameDirections(a.Beams, counted):
		return fmt.Sprintf("the run counts it as %s, but its sonars sense %s; "+
			"start the run from the inventory, or give the node the same beams in the run", as, describeBeams(a.Beams))
	case a.HasHeadings():
	case a.MaxShare == 0 && allRound:
		return "the run counts it as a full disk, but its sonars are directional, and no width is published for them; " +
			"give each sonar a beam_width and " + giveHeadings
	case a.MaxShare > 0 && a.MaxShare < share-shareTolerance:
		return fmt.Sprintf("the run counts it as %s, but its sonars sense at most %s; give each sonar %s", as, describeShare(a.MaxShare), giveHeadings)
	}
	return ""
}

// String describes the aim as what the sonars sense.
func (a Aim) String() string {
	switch {
	case a.HasHeadings():
		return describeBeams(a.Beams)
	case a.MaxShare > 0:
		return "at most " + describeShare(a.MaxShare)
	}
	return "an unknown share of the circle"
}

// sameDirections ignores how the directions are divided into beams.
func sameDirections(a, b geom.Beams) bool {
	least := min(a.Share(), b.Share())
	both := geom.NewBeams(slices.Concat(a.List(), b.List())...)
	return max(both.Share(), a.Share(), b.Share())-least <= shareTolerance
}

// describeShare rounds down, so that only a full circle reads as 100%.
func describeShare(share float64) string {
	return fmt.Sprintf("%g%% of the circle", math.Floor(1000*share+1e-6)/10)
}

func describeBeams(b geom.Beams) string {
	var each []string
	for _, beam := range b.List() {
		each = append(each, fmt.Sprintf("%.5g° wide at %.5g°", beam.Width, beam.Heading))
	}
	return fmt.Sprintf("%s (%s)", describeShare(b.Share()), strings.Join(each, ", "))
}
