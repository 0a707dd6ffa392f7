"""The server's services for jobs."""

import heapq

from landmark_complex_msgs import msg
from landmark_complex_msgs.srv import CancelJob, ConfirmJob, ListJobs, SubmitJob
from rclpy.node import Node

from lc_core.words import counted
from lc_mapper.fleet.manager import FleetManager
from lc_mapper.fleet.unattended.job_desk import JobRequest
from lc_mapper.map.jobs import Job, Stop
from lc_mapper.ros.storage import Storage
from lc_navigation.protocol.ros.outcomes import outcome_message
from lc_navigation.ros.goals import offer_service


class JobServices:
    """Offers `submit_job`, `confirm_job`, `cancel_job` and `list_jobs`. An answer waits for the disk."""

    def __init__(self, node: Node, manager: FleetManager, storage: Storage) -> None:
        self._service, self._book, self._storage = manager.service, manager.site.jobs, storage
        self._desk = manager.service.desk
        offer_service(node, SubmitJob, "submit_job", self._submit, concurrent=True)
        offer_service(node, ConfirmJob, "confirm_job", self._confirm, concurrent=True)
        offer_service(node, CancelJob, "cancel_job", self._cancel, concurrent=True)
        offer_service(node, ListJobs, "list_jobs", self._list, concurrent=True)

    async def _submit(self, request: SubmitJob.Request, response: SubmitJob.Response) -> str:
        ends = [Stop(one.place, one.wait, one.unconfirmed) for one in (request.pickup, request.dropoff)]
        options = {name: getattr(request, name) for name in JobRequest._fields[2:]}
        return await self._answer(self._desk.submit(JobRequest(ends[0], ends[1], **options)), response)

    async def _confirm(self, request: ConfirmJob.Request, response: ConfirmJob.Response) -> str:
        return await self._answer(self._desk.confirm(request.id, request.stop, request.dropoff), response)

    async def _cancel(self, request: CancelJob.Request, response: CancelJob.Response) -> str:
        return await self._answer(self._desk.cancel(request.id), response)

    def _list(self, request: ListJobs.Request, response: ListJobs.Response) -> str:
        closed = (job for job in self._book.all.values() if not job.is_open)
        ended = heapq.nlargest(request.ended, closed, key=lambda job: (job.history[-1].date, job.id))
        jobs = [self._desk.find(request.id)] if request.id else [*self._book.open.values(), *ended]
        response.jobs = [_job_message(job, request.brief) for job in sorted(jobs, key=lambda job: job.id)]
        return counted(len(jobs), "job")

    async def _answer(self, job: Job, response: SubmitJob.Response) -> str:
        response.job = _job_message(job)
        suspended = ", but jobs are suspended until someone resumes them" if self._service.suspended else ""
        return await self._storage.confirmed(
            f"job {job.id} is {job.state.value}{'' if job.outcome else suspended}"
        )


def _job_message(job: Job, brief: bool = False) -> msg.Job:
    pickup, dropoff = (
        msg.JobStop(place=place, wait=float(wait), unconfirmed=unconfirmed)
        for place, wait, unconfirmed in (job.pickup, job.dropoff)
    )
    return msg.Job(
        state=job.state.value,
        pickup=pickup,
        dropoff=dropoff,
        due=float(job.due),
        outcome=outcome_message(job.outcome),
        history=[
            msg.JobEvent(date=float(date), state=state.value, robot=robot, message=message)
            for date, state, robot, message in (job.history[-1:] if brief else job.history)
        ],
        **{
            name: getattr(job, name) for name in ("id", "key", "priority", "note", "daily", "robot", "aboard")
        },
    )
