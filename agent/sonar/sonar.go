// Package sonar holds the sensors whose range an agent sets.
package sonar

import (
	"fmt"

	"saraband/field/geom"
)

// A Sonar watches the ground around a node. It starts switched off.
type Sonar interface {
	// Span returns the smallest and largest radius that the device can be set to.
	Span() (smallest, largest geom.Metres)

	// SetRadius switches the device on at no less than radius, or off at zero,
	// and returns the radius in force. A device with steps rounds up. An order
	// to switch off stands even if it fails: the device comes back off.
	SetRadius(radius geom.Metres) (geom.Metres, error)

	// Health returns why the device cannot be counted on now, if it cannot.
	Health() error
}

// Echo is something that a sonar has heard.
type Echo struct {
	Sonar    int // which of the node's, from 0
	Distance geom.Metres
}

// A Listener is a [Sonar] that reports echoes. It drops those that are not taken
// in time. The agent leaves out those beyond the radius.
type Listener interface {
	Echoes() <-chan Echo
}

// Virtual is a sonar that takes any radius in its span and sees nothing.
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
