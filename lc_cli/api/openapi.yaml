openapi: 3.1.0
info:
  title: landmark_complex fleet
  version: "1"
  description: >-
    `lc fleet page` serves this API. Anyone who can reach it may read. A command needs a token, and the
    operation's `x-role` says whose. A place is the name of a spot or a landmark, a landmark's id, or a point
    as X,Y. Answers may gain fields.
paths:
  /api/session:
    get:
      operationId: session
      summary: Tell what a token allows.
      security: [{}, token: []]
      responses:
        "200":
          description: The role. Without a token it is viewer.
          content:
            application/json:
              schema:
                type: object
                required: [role]
                properties:
                  role: {enum: [viewer, member, owner]}
                  member_token: {type: string, description: Only the owner is told.}
        default: &refused {$ref: "#/components/responses/Refused"}
  /api/status:
    get:
      operationId: status
      summary: Show the robots, their batteries and the alerts.
      responses:
        "200":
          description: The server's latest status.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Status"}
        default: *refused
  /api/jobs:
    get:
      operationId: list_jobs
      summary: List the jobs that still need a robot or a person.
      parameters:
        - name: ended
          in: query
          description: So many of the jobs that ended last are listed too.
          schema: {type: integer, minimum: 0, maximum: 5000, default: 0}
      responses:
        "200":
          description: The jobs by id. Each history has only its last line.
          content:
            application/json:
              schema:
                type: object
                required: [jobs]
                properties:
                  jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
        default: *refused
    post:
      operationId: submit_job
      summary: Have goods carried, or call a robot.
      description: The answer comes once the job is on the disk. With no answer, repeat it with the same key.
      x-role: member
      security: &token [token: []]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [pickup]
              properties:
                pickup: {type: string}
                dropoff: {type: string, default: "", description: "Without one, a robot only comes."}
                key: {type: string, default: "", description: Requests with the same key make one job.}
                priority: {type: integer, minimum: -100, maximum: 100, default: 0}
                robot: {type: string, default: "", description: The only one that may have it.}
                at: {type: string, default: "", description: "A time such as 14:30, or an ISO 8601 date."}
                daily: {type: boolean, default: false}
                note: {type: string, default: ""}
                pickup_wait: &wait
                  type: number
                  minimum: 0
                  maximum: 86400
                  default: 300
                  description: The most seconds that the robot waits for a confirmation.
                dropoff_wait: *wait
                pickup_unconfirmed: &unconfirmed
                  type: string
                  enum: [fail, continue]
                  default: fail
                  description: What follows if that time runs out.
                dropoff_unconfirmed: *unconfirmed
      responses: &job
        "200":
          description: The job as it now is.
          content:
            application/json:
              schema:
                type: object
                required: [job]
                properties:
                  job: {$ref: "#/components/schemas/Job"}
        default: *refused
  /api/jobs/{id}:
    get:
      operationId: get_job
      summary: Show one job with its history.
      parameters: &id
        - {name: id, in: path, required: true, schema: {type: integer, minimum: 1, maximum: 4294967295}}
      responses: *job
  /api/jobs/{id}/confirm:
    post:
      operationId: confirm_job
      summary: Say that the goods are on the robot, or off it.
      description: A repeat changes nothing. The stop dropoff also clears a robot that carries an ended job.
      x-role: member
      security: *token
      parameters: *id
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [stop]
              properties:
                stop: {type: string, enum: [pickup, dropoff]}
                dropoff: {type: string, default: "", description: It makes a call a delivery.}
      responses: *job
  /api/jobs/{id}/cancel:
    post:
      operationId: cancel_job
      summary: End a job.
      x-role: member
      security: *token
      parameters: *id
      responses: *job
  /api/hold:
    post:
      operationId: hold
      summary: Stop all robots until the owner releases them.
      x-role: member
      security: *token
      responses: &done
        "200":
          description: It is done.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Outcome"}
        default: *refused
  /api/release:
    post:
      operationId: release
      summary: Take the hold off. Jobs stay suspended until they are resumed.
      x-role: owner
      security: *token
      responses: *done
  /api/stop:
    post:
      operationId: stop
      summary: End all goals and the exploration, and suspend the jobs.
      x-role: member
      security: *token
      responses: *done
  /api/pause:
    post:
      operationId: pause
      summary: Pause a robot, or the jobs. With neither, pause the exploration.
      x-role: owner
      security: *token
      requestBody: &whom
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                robot: {type: string, default: ""}
                jobs: {type: boolean, default: false}
      responses: *done
  /api/resume:
    post:
      operationId: resume
      summary: Resume a robot, or the jobs. With neither, resume the jobs and the exploration.
      x-role: owner
      security: *token
      requestBody: *whom
      responses: *done
  /api/explore:
    post:
      operationId: explore
      summary: Start to map the site with all robots.
      x-role: owner
      security: *token
      responses: *done
  /api/places:
    get:
      operationId: list_places
      summary: List the names, the docks and homes, and what is closed.
      responses:
        "200":
          description: The places.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Places"}
        default: *refused
    post:
      operationId: name_place
      summary: Name a point, which makes it a spot, or a landmark.
      x-role: owner
      security: *token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [name]
              properties:
                name: {type: string}
                at: {type: string, default: "", description: "X,Y or X,Y,HEADING"}
                landmark: {type: string, default: "", description: It is named in place of a point.}
      responses: *done
  /api/places/role:
    post:
      operationId: set_role
      summary: Make a spot a dock, a robot's home, or neither.
      x-role: owner
      security: *token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [spot]
              properties:
                spot: {type: string}
                dock: {type: boolean, default: false}
                home_of: {type: string, default: ""}
      responses: *done
  /api/places/forget:
    post:
      operationId: forget_spot
      summary: Take a spot out of the map.
      x-role: owner
      security: *token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [spot]
              properties:
                spot: {type: string}
      responses: *done
  /api/places/close:
    post:
      operationId: close
      summary: Keep robots out of a place, or off the way from it to another.
      x-role: owner
      security: *token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [place]
              properties:
                place: {type: string}
                to: {type: string, default: ""}
                duration: {type: number, minimum: 0, default: 0, description: Seconds; 0 means for good.}
                radius: {type: number, minimum: 0, maximum: 10, default: 0, description: Metres; 0 means 1.}
      responses: *done
  /api/places/open:
    post:
      operationId: open
      summary: Open what was closed.
      x-role: owner
      security: *token
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [place]
              properties:
                place: {type: string}
                to: {type: string, default: ""}
      responses: *done
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: The end of an address that `lc fleet page` prints.}
  responses:
    Refused:
      description: >-
        400 is a bad request, 401 a missing or wrong token, 403 a token of too low a role or another site's
        request, 404 an unknown job, place or robot, 413 a body of more than 4,096 bytes, and 409 any other
        refusal. After 503 the server may or may not have done it.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Outcome"}
  schemas:
    Outcome:
      type: object
      required: [ok, code, message]
      properties:
        ok: {type: boolean}
        code: {type: string, description: "An outcome's code in lower case, such as not_confirmed."}
        message: {type: string, description: For people; its wording may change.}
    Stop:
      type: object
      required: [place, wait, unconfirmed]
      properties:
        place: {type: string, description: It is empty at the drop-off of a call.}
        wait: {type: number}
        unconfirmed: {enum: [fail, continue]}
    State:
      enum: [scheduled, queued, to_pickup, at_pickup, to_dropoff, at_dropoff, done, failed, canceled]
    Job:
      type: object
      required: [id, key, state, pickup, dropoff, priority, note, due, daily, robot, aboard, outcome, history]
      properties:
        id: {type: integer}
        key: {type: string}
        state: {$ref: "#/components/schemas/State"}
        pickup: {$ref: "#/components/schemas/Stop"}
        dropoff: {$ref: "#/components/schemas/Stop"}
        priority: {type: integer}
        note: {type: string}
        due: {type: number, description: Seconds since 1970 at which it is to begin; 0 means at once.}
        daily: {type: boolean}
        robot: {type: string}
        aboard: {type: boolean, description: "Its goods are on that robot, perhaps after it has ended."}
        outcome:
          anyOf: [$ref: "#/components/schemas/Outcome", type: "null"]
        history:
          type: array
          items:
            type: object
            required: [date, state, robot, message]
            properties:
              date: {type: number, description: Seconds since 1970.}
              state: {$ref: "#/components/schemas/State"}
              robot: {type: string}
              message: {type: string}
    Status:
      type: object
      description: It also has the other fields of the message landmark_complex_msgs/Status.
      required: [held, suspended, exploring, jobs, fleet, alerts]
      properties:
        held: {type: boolean}
        suspended: {enum: ["", paused, stopped, outage], description: Why jobs and charging stand still.}
        exploring: {type: boolean}
        jobs: {type: integer, description: The number of open ones.}
        fleet:
          type: array
          items:
            type: object
            required: [name, activity, ready, fault, near, battery, docked, job, suspended]
            properties:
              name: {type: string}
              activity: {type: string}
              ready: {type: boolean}
              fault:
                anyOf: [$ref: "#/components/schemas/Outcome", type: "null"]
              near: {type: string}
              battery: {type: [number, "null"], minimum: 0, maximum: 1}
              docked: {type: boolean}
              job: {type: integer, description: That it works on or carries; 0 if none.}
              suspended: {type: boolean}
        alerts:
          type: array
          items:
            type: object
            required: [id, message, since]
            properties:
              id: {type: string, description: It stays the same for as long as the cause lasts.}
              message: {type: string}
              since: {type: number, description: Seconds since 1970.}
    Places:
      type: object
      required: [spots, landmarks, roles, closures]
      properties:
        spots: {type: array, items: {type: string}}
        landmarks:
          type: array
          description: Those that have a name.
          items:
            type: object
            required: [id, name]
            properties: {id: {type: string}, name: {type: string}}
        roles:
          type: array
          items:
            type: object
            required: [spot, dock, home_of]
            properties: {spot: {type: string}, dock: {type: boolean}, home_of: {type: string}}
        closures:
          type: array
          items:
            type: object
            required: [place, to, radius, duration]
            properties:
              place: {type: string}
              to: {type: string}
              radius: {type: number}
              duration: {type: number, description: Seconds that are left; 0 means for good.}
