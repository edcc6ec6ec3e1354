package device

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/warthog618/go-gpiocdev"
	"golang.org/x/sys/unix"
)

// i2cSlave is the ioctl of linux/i2c-dev.h that picks the address.
const i2cSlave = 0x0703

func openI2C(path string, address uint16) (io.ReadWriteCloser, error) {
	bus, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, withAdvice(err, "i2c", "enable I2C and load the module i2c-dev")
	}
	if err = unix.IoctlSetInt(int(bus.Fd()), i2cSlave, int(address)); err == nil {
		return bus, nil
	}
	_ = bus.Close() // nothing was written
	if errors.Is(err, unix.EBUSY) {
		return nil, errors.New("a kernel driver owns the address; remove its overlay or unbind it")
	}
	return nil, fmt.Errorf("select the address: %w; check that the path is an I2C bus", err)
}

// openOutput finds the chip by its label, since numbers change between kernels.
func openOutput(label string, line int) (Pin, error) {
	var labels []string
	var openErr error
	for _, name := range gpiocdev.Chips() {
		chip, err := gpiocdev.NewChip(name)
		if err != nil {
			openErr = err
			continue
		}
		found := chip.Label
		_ = chip.Close() // it was only read
		if found != label {
			labels = append(labels, found)
			continue
		}
		pin, err := gpiocdev.RequestLine(name, line, gpiocdev.AsOutput(0), gpiocdev.WithConsumer("saraband"))
		if err != nil {
			return nil, fmt.Errorf("take line %d of %s: %w; see in gpioinfo that it exists and is unused", line, label, err)
		}
		return pin, nil
	}
	if openErr != nil {
		return nil, withAdvice(fmt.Errorf("look for the GPIO chip %s: %w", label, openErr), "gpio", "check it with gpiodetect")
	}
	return nil, fmt.Errorf("no GPIO chip has the label %s; set gpio_chip to one of this board's: %q", label, labels)
}

// withAdvice adds the likely fix to an error from opening a device file.
func withAdvice(err error, group, otherwise string) error {
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w; add the agent's user to the device's group, usually %s", err, group)
	}
	return fmt.Errorf("%w; %s", err, otherwise)
}
