package energyfile

import "saraband/field/energy"

// A board is the draw of a computer without its sonars, at 5 V. One with no off never powers off.
type board struct {
	idle, off energy.Draw
	boot      energy.MilliampHours
}

const (
	milliamp = 24             // in mAh a day
	watt     = 200 * milliamp // at 5 V
	joule    = 1000.0 / 5 / 3600
)

// docs/energy.md gives the source of each figure, and says which are assumed.
var boards = map[string]board{
	"zero-2w":          {idle: 120 * milliamp},
	"zero-2w-switched": {idle: 120 * milliamp, off: 1.65 * milliamp, boot: 9.5 * joule},
	"pi-5-halted":      {idle: 3 * watt, off: 0.01 * watt, boot: 100 * joule},
}
