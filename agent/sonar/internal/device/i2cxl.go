package device

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"time"

	"saraband/internal/wait"
)

const i2cXLRanging = 80 * time.Millisecond

// I2CXL is a MaxBotix I2CXL-MaxSonar. It pings only on command. It has no range setting, so the
// caller filters echoes by distance.
type I2CXL struct{ I2C }

// Set implements [Device]. There is nothing to set, so it only checks that the part answers.
func (x *I2CXL) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	_, err := x.last(ctx)
	return reach, err
}

// Ping implements [Device].
func (x *I2CXL) Ping(ctx context.Context) (Millimetres, error) {
	if err := retry(ctx, func() error { return x.write([]byte{pingInCentimetres}) }); err != nil {
		return 0, err
	}
	if err := wait.Sleep(ctx, i2cXLRanging); err != nil {
		return 0, err
	}
	centimetres, err := x.last(ctx)
	if err == nil && centimetres > math.MaxInt16 {
		return 0, errors.New("a reading has its top bit set, as when the bus mishandles clock stretching; slow it to 50 kHz or less")
	}
	return 10 * Millimetres(centimetres), err
}

// last reads the latest distance. Before any ping it is a part number instead.
func (x *I2CXL) last(ctx context.Context) (uint16, error) {
	var word [2]byte
	err := retry(ctx, func() error {
		err := x.read(word[:])
		if err == nil && word == [2]byte{0xFF, 0xFF} { // nothing drives the bus
			return errStaysBusy
		}
		return err
	})
	return binary.BigEndian.Uint16(word[:]), err
}
