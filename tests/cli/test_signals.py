import signal
from unittest import mock

from shopsched.cli.signals import stop_on_signals


def installed_handlers(on_ctrl_c):
    with mock.patch("signal.signal") as install, mock.patch("signal.getsignal") as present:
        present.return_value = on_ctrl_c
        stop_on_signals()
    return dict(call.args for call in install.call_args_list)


def test_the_echo_of_a_signal_is_dropped_and_a_later_one_is_not():
    handlers = installed_handlers(signal.default_int_handler)

    def interrupts(number, at):
        with mock.patch("time.monotonic", return_value=at):
            try:
                handlers[number](number, None)
            except KeyboardInterrupt:
                return True
        return False

    sent = [(signal.SIGTERM, 5), (signal.SIGTERM, 5.001), (signal.SIGINT, 5.5), (signal.SIGINT, 7)]
    assert [interrupts(*each) for each in sent] == [True, False, False, True]


def test_an_ignored_ctrl_c_stays_ignored():
    assert list(installed_handlers(signal.SIG_IGN)) == [signal.SIGTERM]
