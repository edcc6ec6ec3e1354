// Package sonar holds the sensors whose range an agent sets.
package sonar

import (
	"fmt"
	"time"

	"saraband/field/geom"
	"saraband/field/walk"
)

// A Sonar watches the ground around a node. It starts switched off.
type Sonar interface {
	// Span returns the smallest and largest radius that the device can be set to.
	Span() (smallest, largest geom.Metres)

	// SetRadius switches the device on at no less than radius, or off at zero, and returns the
	// radius in force. A device with steps rounds up. Switching off takes effect even if the call
	// fails: the device is off when it reconnects.
	SetRadius(radius geom.Metres) (geom.Metres, error)

	// Health returns why the device is unusable, or nil if it works.
	Health() error
}

// Echo is something that a sonar has heard.
type Echo struct {
	Sonar    int // the index among the node's sonars, from 0
	Distance geom.Metres
}

// A Listener is a [Sonar] that reports echoes. It drops those that are not received in time. The
// agent ignores those beyond the radius.
type Listener interface {
	Echoes() <-chan Echo
}

// Virtual is a sonar that takes any radius in its span, and hears only virtual intruders.
type Virtual struct {
	Smallest, Largest geom.Metres
}

// Span implements [Sonar].
func (v Virtual) Span() (smallest, largest geom.Metres) { return v.Smallest, v.Largest }

// SetRadius implements [Sonar].
func (v Virtual) SetRadius(radius geom.Metres) (geom.Metres, error) {
	switch {
	case radius > v.Largest:
		return 0, fmt.Errorf("radius %v m is beyond the sonar's %v m", radius, v.Largest)
	case radius == 0:
		return 0, nil
	}
	return max(radius, v.Smallest), nil
}

// Health implements [Sonar].
func (Virtual) Health() error { return nil }

// Hear returns the first echo of an intruder while the sonar had a radius, and its field time.
// The legs are those in its view, relative to it and in the order of time.
func (Virtual) Hear(legs []walk.Leg, radius geom.Metres, from, to time.Duration) (_ Echo, at time.Duration, heard bool) {
	for _, l := range legs {
		if l, on := l.During(from, to); on {
			if l, near := l.Within(radius); near {
				return Echo{Distance: min(l.From.Norm(), radius)}, l.Start, true
			}
		}
	}
	return Echo{}, 0, false
}
