package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/internal/say"
)

const (
	// MaxText is the longest string in a message, in bytes.
	MaxText = 512

	maxMillis = Millis(math.MaxInt64 / 2 / time.Millisecond) // leaves room to add a clock
	maxCount  = 1 << 53                                      // what every JSON library reads exactly
	maxTerm   = 1e12                                         // of an energy model
	maxLead   = 1e8                                          // seconds
	maxScore  = 1e150                                        // keeps differences of scores finite
)

// within also refuses NaN, for which every comparison is false.
func within[T ~float64 | ~int | ~int64](name string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return fmt.Errorf("%s is %v, outside %v to %v", name, value, low, high)
}

func radius(name string, r geom.Metres) error { return within(name, r, 0, field.MaxRadius) }

func point(p geom.Point, limit geom.Metres) error {
	return cmp.Or(within("x", p.X, -limit, limit), within("y", p.Y, -limit, limit))
}

func text(name, s string) error {
	if len(s) > MaxText {
		return fmt.Errorf("%s is longer than %d bytes", name, MaxText)
	}
	return nil
}

func model(m energy.Model) error {
	return cmp.Or(
		within("model.a", m.A, 0, maxTerm),
		within("model.b", m.B, 0, maxTerm),
		within("model.c", m.C, 0, 10),
		within("model.sleep", m.Sleep, 0, maxTerm),
		within("model.per_message", m.PerMessage, 0, maxTerm),
		within("model.off", m.Off, 0, maxTerm),
		within("model.boot", m.Boot, 0, maxTerm),
		within("model.lead_s", m.Lead, 0, maxLead))
}

func saraState(s sara.State) error {
	return cmp.Or(radius("radius", s.Radius), within("score", s.Score, -maxScore, maxScore))
}

func (h *Header) validateHeader(direction string) error {
	if h.Version != Version {
		return fmt.Errorf("protocol version is %d, and this program speaks %d", h.Version, Version)
	}
	if direction == fromNode && h.Incarnation == 0 {
		return errors.New("incarnation is missing")
	}
	return cmp.Or(
		text("run", h.Run),
		within("epoch", h.Epoch, 0, maxCount),
		within("round", h.Round, 0, math.MaxInt32),
		within("step", h.Step, 0, math.MaxInt32))
}

func (m *Survey) validate() error {
	return cmp.Or(
		within("elapsed_ms", m.Elapsed, 0, maxMillis),
		within("interval_ms", m.Interval, 1, maxMillis),
		within("pace_ms", m.Pace, 0, maxMillis),
		m.Lease.validate(),
		m.Harvest.validate(),
		books(m.Books),
		within("energy_mah", m.Charge, 0, field.MaxCharge),
		within("capacity_mah", m.Capacity, 0, field.MaxCharge),
		radius("max_radius", m.MaxRadius),
		within("min_radius", m.MinRadius, 0, m.MaxRadius))
}

func (m *Begin) validate() error {
	if !slices.Contains(sara.Criteria(), m.Params.Criterion) {
		return fmt.Errorf("criterion %q is unknown", m.Params.Criterion)
	}
	err := cmp.Or(
		m.Exchange.validate(),
		within("alpha_min", m.Params.AlphaMin, math.SmallestNonzeroFloat64, 1),
		within("max_iterations", m.Params.MaxIterations, 0, math.MaxInt32))
	for _, peer := range m.Peers {
		err = cmp.Or(err, point(peer.Offset, 2*field.MaxRadius))
	}
	if len(m.Views) > 0 && len(m.Views) != len(m.Peers) {
		return fmt.Errorf("it has %s for %s", say.Count(len(m.Views), "view"), say.Count(len(m.Peers), "peer"))
	}
	for _, view := range m.Views {
		if slices.ContainsFunc(view, func(piece geom.Polygon) bool { return len(piece) < 3 }) {
			return errors.New("a piece of a view has fewer than 3 corners")
		}
		err = cmp.Or(err, area(view))
	}
	return cmp.Or(err, area(m.Area), within("position_error", m.PositionError, 0, field.MaxCoordinate))
}

func area(a geom.Area) (err error) {
	for _, piece := range a {
		for _, corner := range piece {
			err = cmp.Or(err, point(corner, 2*field.MaxRadius))
		}
	}
	return err
}

func (m *Exchange) validate() error {
	if m.Own != nil {
		if err := saraState(*m.Own); err != nil {
			return fmt.Errorf("own: %w", err)
		}
	}
	previous := -1
	for _, h := range m.Heard {
		if h.Peer <= previous {
			return fmt.Errorf("peer %d is out of order", h.Peer)
		}
		if err := saraState(h.State); err != nil {
			return fmt.Errorf("peer %d: %w", h.Peer, err)
		}
		previous = h.Peer
	}
	return nil
}

func (m *Apply) validate() error {
	return cmp.Or(radius("radius", m.Radius), m.Lease.validate(), within("next_ms", m.Next, 0, maxMillis), within("rest_ms", m.Rest, 0, maxMillis))
}

func (l Lease) validate() error {
	return cmp.Or(within("lease.for_ms", l.For, 0, maxMillis), within("lease.limit_ms", l.Limit, 0, maxMillis))
}

func (*End) validate() error { return nil }

func (*Ping) validate() error { return nil }

func (r *Reading) validateReading() error {
	return cmp.Or(
		point(r.Point, field.MaxCoordinate),
		within("capacity_mah", r.Capacity, 0, field.MaxCharge),
		within("energy_mah", r.Charge, 0, field.MaxCharge),
		radius("radius", r.Radius),
		within("position_error", r.PositionError, 0, field.MaxCoordinate),
		text("fault", r.Fault))
}

func (m *Telemetry) validate() error {
	err := cmp.Or(m.validateReading(), radius("min_radius", m.MinRadius), model(m.Model), books(m.Books))
	if m.Offered != 0 {
		err = cmp.Or(err, within("offered_radius", m.Offered, m.MinRadius, field.MaxRadius))
	}
	if m.Activity != nil {
		err = cmp.Or(err, m.Activity.validate())
	}
	return err
}

func (m *State) validate() error { return saraState(m.State) }

func (m *Confirm) validate() error { return cmp.Or(radius("radius", m.Radius), text("fault", m.Fault)) }

func (m *Status) validate() error {
	if m.Reading != nil {
		if err := m.Reading.validateReading(); err != nil {
			return err
		}
	}
	return cmp.Or(text("software", m.Software), radius("min_radius", m.MinRadius), radius("max_radius", m.MaxRadius), model(m.Model),
		m.Aim.Beams.Check(), within("aim.max_share", m.Aim.MaxShare, 0, 1))
}
