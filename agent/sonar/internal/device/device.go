// Package device implements the protocol of each kind of sonar. Scheduling, health and reconnecting
// are left to package sonar.
package device

import "context"

// Millimetres is a distance or a range.
type Millimetres float64

// The units in which some devices measure.
const (
	Inch    Millimetres = 25.4
	SRFStep Millimetres = 43
)

// A Device is one sonar. It is not safe for concurrent use. Each call returns
// soon after its context ends, and errors say what to check.
type Device interface {
	// Connect opens or reopens the device. Set and Ping may be called only after it has succeeded.
	// Follow it with a Set to zero, which checks that the device answers and leaves it off.
	Connect(ctx context.Context) error

	// Set switches the device on at a range that is one of its steps, or off at
	// zero, and returns the range in force. Repeating it restores a setting that
	// the device has lost.
	Set(ctx context.Context, reach Millimetres) (Millimetres, error)

	// Ping takes one reading. Zero, or a distance beyond the range, is no echo.
	Ping(ctx context.Context) (Millimetres, error)

	// Close releases whatever is open.
	Close() error
}
