package device

import (
	"cmp"
	"context"
	"errors"
	"time"

	"saraband/internal/wait"
)

var (
	pingRange    = pingSetting{"range", 1001, 1204}
	pingSpeed    = pingSetting{"speed of sound", 1002, 1203}
	pingAuto     = pingSetting{"automatic mode", 1003, 1205}
	pingInterval = pingSetting{"ping interval", 1004, 1206}
	pingGain     = pingSetting{"gain", 1005, 1207}
	pingEnable   = pingSetting{"ping switch", 1006, 1215}

	no, yes = []byte{0}, []byte{1}
)

// The id and size of the distance message, and the offsets of its fields. The profile message starts
// with the same fields.
const (
	pingDistance     = 1212
	pingProfile      = 1300
	pingDistanceSize = 24
	atConfidence     = 4
	atPingNumber     = 8
)

const (
	// maxFreeRunPeriod keeps the wait for a new reading within the caller's timeout.
	maxFreeRunPeriod = time.Second
	// turnInterval is the ping interval of a device that is on only for its turn.
	turnInterval = 100 * time.Millisecond
	// speedInWater is in m/s. It is always set, because the open firmware starts with that of air.
	speedInWater = 1500
)

var errPingStalled = errors.New("it answers but takes no new readings; switch its supply off and on")

// Ping1D is a Blue Robotics echosounder on a serial port or behind UDP. It has no command for a
// single ping. As a node's only sonar it runs freely, pinging once a period. With other sonars, or
// at a slow rate, it is enabled for each turn.
type Ping1D struct {
	Path    string
	Baud    int
	Address string // used if Path is empty

	Gain         *int // nil keeps the device's setting
	SpeedOfSound int  // m/s; zero means water
	Confidence   int  // minimum percentage that counts as an echo
	Period       time.Duration
	Alone        bool

	link   *pingLink
	reach  Millimetres
	number uint32 // of the last ping seen
	known  bool   // number was read at this reach
}

func (p *Ping1D) runsFree() bool { return p.Alone && p.Period <= maxFreeRunPeriod }

// Connect implements [Device].
func (p *Ping1D) Connect(ctx context.Context) (err error) {
	_ = p.Close() // the old link is being replaced
	if p.Path != "" {
		p.link, err = openPing(p.Path, p.Baud)
	} else {
		p.link, err = dialPing(ctx, p.Address)
	}
	return err
}

// Set implements [Device].
func (p *Ping1D) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	if reach != p.reach {
		p.reach, p.known = reach, false
	}
	if reach == 0 {
		return 0, p.link.ensure(ctx, pingEnable, no)
	}
	interval, enabled := turnInterval, no
	if p.runsFree() {
		interval, enabled = p.Period, yes
	}
	var err error
	ensure := func(s pingSetting, value []byte) {
		if err == nil {
			err = p.link.ensure(ctx, s, value)
		}
	}
	ensure(pingAuto, no) // first, or the device keeps choosing its own range and gain
	// The speed of sound limits the range, so it comes before it.
	ensure(pingSpeed, le.AppendUint32(nil, uint32(1000*cmp.Or(p.SpeedOfSound, speedInWater))))
	ensure(pingRange, le.AppendUint32(make([]byte, 4), uint32(reach)))
	if err == nil && p.Gain != nil {
		err = p.ensureGain(ctx, []byte{byte(*p.Gain)})
	}
	ensure(pingInterval, le.AppendUint16(nil, uint16(interval.Milliseconds())))
	ensure(pingEnable, enabled)
	return reach, err
}

// ensureGain leaves the device pinging if it had another gain. The open firmware applies a new range
// or gain only when it next pings, and remembers only the later of the two, though both read back.
// So a reading is taken on each side of the change.
func (p *Ping1D) ensureGain(ctx context.Context, gain []byte) error {
	if has, err := p.link.has(ctx, pingGain, gain); has || err != nil {
		return err
	}
	putAndPing := func(s pingSetting, value []byte) error {
		err := p.link.put(ctx, s, value)
		if err == nil {
			_, err = p.link.get(ctx, pingDistance, pingDistanceSize)
		}
		return err
	}
	if err := putAndPing(pingEnable, yes); err != nil {
		return err
	}
	return putAndPing(pingGain, gain)
}

// Ping implements [Device].
func (p *Ping1D) Ping(ctx context.Context) (Millimetres, error) {
	if p.runsFree() {
		return p.await(ctx)
	}
	p.known = false
	distance, err := Millimetres(0), p.link.put(ctx, pingEnable, yes)
	if err == nil {
		distance, err = p.await(ctx)
	}
	return distance, cmp.Or(err, p.link.put(ctx, pingEnable, no))
}

// await polls until there is a new reading. The device repeats its last one until then.
func (p *Ping1D) await(ctx context.Context) (Millimetres, error) {
	for answered := false; ; answered = true {
		reading, err := p.link.get(ctx, pingDistance, pingDistanceSize)
		if err == nil && le.Uint32(reading[atPingNumber:]) == 0 {
			// The factory's firmware counts its pings only in the profile. That is not asked for first,
			// because old profiles may be queued from a device that streams them.
			reading, err = p.link.get(ctx, pingProfile, pingDistanceSize)
		}
		if err != nil && answered && ctx.Err() != nil {
			return 0, errPingStalled
		} else if err != nil {
			return 0, err
		}
		number := le.Uint32(reading[atPingNumber:])
		fresh := p.known && number != p.number
		p.number, p.known = number, true
		switch {
		case fresh && int(le.Uint16(reading[atConfidence:])) < p.Confidence:
			return 0, nil
		case fresh:
			return Millimetres(le.Uint32(reading)), nil
		case wait.Sleep(ctx, readTimeout) != nil:
			return 0, errPingStalled
		}
	}
}

// Close implements [Device].
func (p *Ping1D) Close() (err error) {
	if p.link != nil {
		_ = p.link.send(pingMessage{pingEnable.set, no}) // a device that does not answer may still receive
		err = p.link.Close()
		p.link = nil
	}
	return err
}
