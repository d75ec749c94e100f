"""The routes that `sim` adds to the service."""

from fastapi import APIRouter

from sim.jobs import api as jobs
from sim.savings import api as savings

routes = APIRouter()
routes.include_router(jobs.routes)
routes.include_router(savings.routes)
