"""Work that goes on while nobody watches.

People's requests reach the `job_desk`, and the `job_runner` gives the jobs to robots. The `charger` sends
robots to the `docks`, by what `energy` says. `autonomy` decides whether robots may set off unasked, `alerts`
says what needs a person, and the `calendar` follows the computer's date. The `service` joins them.
"""
