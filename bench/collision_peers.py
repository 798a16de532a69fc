"""Runs Pinocchio with coal, or OMPL on them. Reads a job as JSON on stdin, and writes one line of JSON."""

import json
import sys
import time

import coal
import numpy as np
import pinocchio as pin
from ompl import base as ob
from ompl import geometric as og
from ompl import util as ou

CHECKS_PER_RADIAN = 32
MOST_SECONDS = 5


class World:
    """A robot among one problem's obstacles. Its pairs are the SRDF's, less a joint's two bodies."""

    def __init__(self, job):
        self.model = pin.buildModelFromUrdf(job['urdf'])
        self.robot = pin.buildGeomFromUrdf(
            self.model, job['urdf'], pin.COLLISION, package_dirs=[job['packages']]
        )
        parents, parts = self.model.parents, self.robot.geometryObjects
        for b, outer in enumerate(parts):
            for a in range(b):
                joints = parts[a].parentJoint, outer.parentJoint
                if joints[0] != joints[1] and parents[max(joints)] != min(joints):
                    self.robot.addCollisionPair(pin.CollisionPair(a, b))
        pin.removeCollisionPairs(self.model, self.robot, job['srdf'])
        self.data = self.model.createData()

    def enter(self, obstacles):
        self.geometry = self.robot.copy()
        moving = [i for i, part in enumerate(self.robot.geometryObjects) if part.parentJoint > 0]
        for number, obstacle in enumerate(obstacles):
            is_box = obstacle['type'] == 'box'
            shape = (
                coal.Box(*obstacle['size'])
                if is_box
                else coal.Cylinder(obstacle['radius'], obstacle['length'])
            )
            pose = pin.XYZQUATToSE3(obstacle['position'] + obstacle['orientation'])
            added = self.geometry.addGeometryObject(
                pin.GeometryObject(f'obstacle{number}', 0, 0, pose, shape)
            )
            for part in moving:
                self.geometry.addCollisionPair(pin.CollisionPair(part, added))
        for part in self.geometry.geometryObjects:
            part.geometry.computeLocalAABB()
        self.geometry_data = self.geometry.createData()
        for request in self.geometry_data.collisionRequests:
            request.enable_contact = False
        # With its broad phase Pinocchio is three to five times quicker than pair by pair.
        manager = pin.BroadPhaseManager_DynamicAABBTreeCollisionManager
        self.manager = manager(self.model, self.geometry, self.geometry_data)

    def collides(self, q, stop_at_first=True):
        return pin.computeCollisions(self.model, self.data, self.manager, q, stop_at_first)


def seconds_of(call, *arguments):
    started = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - started


def checks(world, problem, job):
    """Each posture's verdict, and its least time over the rounds: to the first contact, and for all."""
    postures = [np.array(q) for q in problem['postures']]

    def least(stop_at_first):
        rounds = [
            [seconds_of(world.collides, q, stop_at_first) for q in postures] for _ in range(job['rounds'])
        ]
        return np.min(rounds, axis=0).tolist()

    return {'free': [not world.collides(q) for q in postures], 'first': least(True), 'all': least(False)}


def contacts(world, problem, _job):
    """How many of the postures collide."""
    return sum(world.collides(np.array(q)) for q in problem['postures'])


def plans(world, problem, _job):
    """RRT-Connect and OMPL's simplification: the processor's time, and the path's length."""
    size = world.model.nq
    space, bounds = ob.RealVectorStateSpace(size), ob.RealVectorBounds(size)
    for i in range(size):
        # Some problems start a rounding error outside the limits.
        ends = problem['start'][i], problem['goal'][i]
        bounds.setLow(i, min(world.model.lowerPositionLimit[i], *ends))
        bounds.setHigh(i, max(world.model.upperPositionLimit[i], *ends))
    space.setBounds(bounds)
    setup = og.SimpleSetup(space)
    setup.setStateValidityChecker(lambda state: not world.collides(np.array(state[0:size])))
    information = setup.getSpaceInformation()
    information.setStateValidityCheckingResolution(1 / CHECKS_PER_RADIAN / space.getMaximumExtent())
    start, goal = space.allocState(), space.allocState()
    start[0:size], goal[0:size] = problem['start'], problem['goal']
    setup.setStartAndGoalStates(start, goal)
    setup.setPlanner(og.RRTConnect(information))
    started = time.process_time()
    setup.solve(MOST_SECONDS)
    solved = setup.haveExactSolutionPath()
    if solved:
        setup.simplifySolution()
    return {
        'seconds': time.process_time() - started,
        'length': setup.getSolutionPath().length() if solved else None,
    }


def main():
    ou.setLogLevel(ou.LOG_ERROR)
    ou.RNG.setSeed(1)
    job = json.load(sys.stdin)
    work = {'checks': checks, 'contacts': contacts, 'plans': plans}[sys.argv[1]]
    world = World(job)
    results = []
    for problem in job['problems']:
        world.enter(problem['obstacles'])
        results.append(work(world, problem, job))
    print(json.dumps(results))


if __name__ == '__main__':
    main()
