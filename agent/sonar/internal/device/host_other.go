//go:build !linux

package device

import (
	"errors"
	"io"
)

func openI2C(string, uint16) (io.ReadWriteCloser, error) { return nil, errors.New("I2C needs Linux") }

func openOutput(string, int) (Pin, error) { return nil, errors.New("GPIO needs Linux") }
