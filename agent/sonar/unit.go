package sonar

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"saraband/agent/sonar/internal/device"
	"saraband/field/geom"
)

const (
	// patience bounds a setting or a ping. An order waits for one of those at most
	// before its own, and so ends well within the planner's deadline.
	patience = 2 * time.Second
	// connectPatience lets a small board start an interpreter.
	connectPatience = 10 * time.Second
)

// A unit is one device of an array. Without a fault it belongs to [Array.run],
// and with one to the goroutine that reconnects it.
type unit struct {
	index int
	name  string
	part  part
	fault atomic.Pointer[error]

	device device.Device
	radius geom.Metres        // as last asked for
	reach  device.Millimetres // in force for that radius
	misses int                // pings that failed in a row
	// failedAt is the radius at which it answered but did not work, or zero.
	failedAt geom.Metres
}

func (u *unit) health() error {
	if fault := u.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

func (u *unit) blame(cause error) { u.fault.Store(new(fmt.Errorf("%s: %w", u.name, cause))) }

// connect opens the device and leaves it off. One that answered and yet did not
// work must show a reading, or its fault would come and go.
func (u *unit) connect(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, connectPatience)
	defer cancel()
	if err := u.device.Connect(ctx); err != nil || u.failedAt == 0 {
		return err
	}
	err := u.set(u.failedAt)
	if err == nil {
		_, err = u.ping()
	}
	return cmp.Or(err, u.set(0))
}

func (u *unit) set(radius geom.Metres) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	reach, err := u.device.Set(ctx, u.part.roundUp(radius))
	if err == nil {
		u.radius, u.reach = radius, reach
	} else if radius > 0 {
		u.failedAt = radius
	}
	return err
}

func (u *unit) ping() (device.Millimetres, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return u.device.Ping(ctx)
}

func (u *unit) close() error {
	if u.health() == nil {
		if err := u.set(0); err != nil {
			u.blame(err)
		}
	}
	if err := u.device.Close(); err != nil && u.health() == nil {
		u.blame(err)
	}
	if u.part.onCommand {
		return nil
	}
	return u.health()
}
