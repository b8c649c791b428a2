create_clock -name writeClock -period 2 [get_ports writeClock]
create_clock -name readClock -period 2.9 [get_ports readClock]

set_input_delay 0.5 -clock writeClock [get_ports {write writeData*}]
set_output_delay 0.5 -clock writeClock [get_ports full]
set_input_delay 0.5 -clock readClock [get_ports read]
set_output_delay 0.5 -clock readClock [get_ports {empty readData*}]

# Both sides must be idle as reset ends, and then its timing does not matter.
set_false_path -from [get_ports rst]

# A limit, not a false path: the bits of a Gray code must arrive within a cycle of each other.
set_max_delay 2 -from [get_clocks writeClock] -to [get_clocks readClock]
set_max_delay 2 -from [get_clocks readClock] -to [get_clocks writeClock]
set_false_path -hold -from [get_clocks writeClock] -to [get_clocks readClock]
set_false_path -hold -from [get_clocks readClock] -to [get_clocks writeClock]
