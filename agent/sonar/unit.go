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
	// operationTimeout limits one setting or ping. A request waits for at most one of those before
	// its own, so it finishes well within the planner's deadline.
	operationTimeout = 2 * time.Second
	// connectTimeout is long enough for a small board to start an interpreter.
	connectTimeout = 10 * time.Second
)

// A unit is one device of an array. [Array.run] owns it while it is healthy, and the reconnecting
// goroutine while it has a fault.
type unit struct {
	index int
	name  string
	part  part
	fault atomic.Pointer[error]

	device device.Device
	radius geom.Metres        // as last asked for
	reach  device.Millimetres // in force for that radius
	misses int                // pings that failed in a row
	// failedAt is the radius at which it failed although connected, or zero.
	failedAt geom.Metres
}

func (u *unit) health() error {
	if fault := u.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

func (u *unit) setFault(cause error) { u.fault.Store(new(fmt.Errorf("%s: %w", u.name, cause))) }

// connect opens the device and leaves it off. A device that failed while connected must also return
// a reading, or its fault would flap.
func (u *unit) connect(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	if err := u.device.Connect(ctx); err != nil {
		return err
	}
	if _, err := u.device.Set(ctx, 0); err != nil || u.failedAt == 0 {
		return err
	}
	err := u.set(u.failedAt)
	if err == nil {
		_, err = u.ping()
	}
	return cmp.Or(err, u.set(0))
}

func (u *unit) set(radius geom.Metres) error {
	ctx, cancel := context.WithTimeout(context.Background(), operationTimeout)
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
	ctx, cancel := context.WithTimeout(context.Background(), operationTimeout)
	defer cancel()
	return u.device.Ping(ctx)
}

func (u *unit) close() error {
	if u.health() == nil {
		if err := u.set(0); err != nil {
			u.setFault(err)
		}
	}
	if err := u.device.Close(); err != nil && u.health() == nil {
		u.setFault(err)
	}
	if u.part.onCommand {
		return nil
	}
	return u.health()
}
