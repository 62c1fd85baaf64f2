/* A stand-in for comedilib with one PCL-818HD, built against the real header.
 *
 * The device is an ordinary file: its bytes are the scans, and what the board is told is
 * appended to DEVICE.log. */

#include <comedilib.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { INPUTS, OUTPUTS, FASTEST_NS = 10000, TICK_NS = 100 };

struct comedi_t_struct {
  int scans, log;
};

static comedi_t board;
static int error;

comedi_t *comedi_open(const char *name) {
  char log[4096];
  board.scans = open(name, O_RDONLY);
  error = errno;
  if (board.scans < 0) return NULL;
  snprintf(log, sizeof log, "%s.log", name);
  board.log = open(log, O_WRONLY | O_CREAT | O_APPEND, 0600);
  return &board;
}

int comedi_close(comedi_t *it) {
  dprintf(it->log, "close\n");
  return close(it->scans) | close(it->log);
}

int comedi_errno(void) { return error; }
const char *comedi_strerror(int number) { return strerror(number); }
int comedi_fileno(comedi_t *it) { return it->scans; }
int comedi_get_n_channels(comedi_t *it, unsigned part) { return part == INPUTS ? 16 : 1; }
int comedi_get_subdevice_flags(comedi_t *it, unsigned part) { return SDF_READABLE; }
lsampl_t comedi_get_maxdata(comedi_t *it, unsigned part, unsigned channel) { return 4095; }

int comedi_find_subdevice_by_type(comedi_t *it, int type, unsigned first) {
  return type == COMEDI_SUBD_AI ? INPUTS : type == COMEDI_SUBD_AO ? OUTPUTS : -1;
}

comedi_range *comedi_get_range(comedi_t *it, unsigned part, unsigned channel, unsigned index) {
  static comedi_range inputs[] = {{-5, 5, UNIT_volt}, {-2.5, 2.5, UNIT_volt}};
  static comedi_range output = {0, 5, UNIT_volt};
  return part == OUTPUTS ? &output : index < 2 ? &inputs[index] : NULL;
}

int comedi_get_cmd_generic_timed(comedi_t *it, unsigned part, comedi_cmd *command, unsigned count,
                                 unsigned period_ns) {
  *command = (comedi_cmd){.subdev = part,
                          .start_src = TRIG_NOW,
                          .scan_begin_src = TRIG_FOLLOW,
                          .convert_src = TRIG_TIMER,
                          .convert_arg = period_ns / count,
                          .scan_end_src = TRIG_COUNT,
                          .stop_src = TRIG_COUNT,
                          .stop_arg = 2};
  return 0;
}

int comedi_command_test(comedi_t *it, comedi_cmd *command) {
  if (command->convert_arg < FASTEST_NS || command->scan_end_arg != command->chanlist_len) return 3;
  const unsigned excess = command->convert_arg % TICK_NS;
  command->convert_arg -= excess;
  return excess ? 4 : 0;
}

int comedi_command(comedi_t *it, comedi_cmd *command) {
  dprintf(it->log, "endless=%d prompt=%d", command->stop_src == TRIG_NONE,
          (command->flags & TRIG_WAKE_EOS) != 0);
  for (unsigned i = 0; i < command->chanlist_len; i++) {
    const unsigned entry = command->chanlist[i];
    dprintf(it->log, " %u/%u/%s", CR_CHAN(entry), CR_RANGE(entry),
            CR_AREF(entry) == AREF_DIFF ? "diff" : "ground");
  }
  dprintf(it->log, "\n");
  return 0;
}

int comedi_data_write(comedi_t *it, unsigned part, unsigned channel, unsigned range,
                      unsigned reference, lsampl_t count) {
  dprintf(it->log, "write %u %u\n", channel, count);
  return part == OUTPUTS ? 1 : -1;
}
