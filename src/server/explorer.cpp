#include "server/explorer.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include "server/guard.hpp"
#include "server/routes.hpp"

namespace lowland::server {
namespace {

constexpr const char* kLoopback = "127.0.0.1";
constexpr std::size_t kConnectionThreads = 16;
/// Beside a mask of the rows. The largest other request is a set of control points.
constexpr std::size_t kMostRequestBytes = 4 << 20;

httplib::Headers protective_headers() {
  return {{"Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
           "connect-src 'self' data: blob:; base-uri 'none'; form-action 'none'; "
           // A notebook on this machine may show the page in a cell, if it knows the token.
           "frame-ancestors http://127.0.0.1:* http://localhost:* https://127.0.0.1:* https://localhost:* "
           "vscode-webview: vscode-file:"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"Referrer-Policy", "no-referrer"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cache-Control", "no-store"}};
}

void send_reply(Reply reply, httplib::Response& response) {
  response.status = reply.status;
  reply.headers.try_emplace("Content-Type", reply.type);
  for (const auto& [name, value] : reply.headers) response.headers.emplace(name, value);
  response.body = std::move(reply.body);
}

/// Sends whatever `work` throws as an error, and returns whether it threw.
bool fails(httplib::Response& response, const std::function<void()>& work) {
  try {
    work();
    return false;
  } catch (const Refusal& refusal) {
    send_reply(error_reply(refusal.status(), refusal.what()), response);
  } catch (const InputError& error) {
    send_reply(error_reply(Status::bad_request, error.what()), response);
  } catch (const Json::exception& error) {
    send_reply(error_reply(Status::bad_request, fmt::format("the request is not the JSON expected: {}", error.what())),
               response);
  } catch (const std::exception& error) {
    send_reply(error_reply(Status::failure, error.what()), response);
  }
  return true;
}

/// Keeps the library from compressing an answer, which takes far longer than sending it to this machine, from cutting
/// it into ranges, and from reading a body as a form. It offers no setting for these, but the request is not constant.
void make_plain(const httplib::Request& request) {
  auto& changed = const_cast<httplib::Request&>(request);
  changed.headers.erase("Accept-Encoding");
  changed.headers.erase("Content-Type");
  changed.ranges.clear();
}

}  // namespace

class Explorer::Listener {
 public:
  explicit Listener(const ExploreOptions& options) : session_(options) {
    configure();
    guard_ = {random_token(), bind(options.port), kMostRequestBytes + session_.view()->coordinates.rows() / 8};
    thread_ = std::thread([this] {
      http_.listen_after_bind();
      ended_ = true;
    });
    while (!http_.is_running() && !ended_) std::this_thread::yield();  // before that, `stop` would do nothing
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  ~Listener() {
    session_.close();
    http_.stop();
    thread_.join();
  }

  std::string url() const { return fmt::format("http://{}:{}/{}/", kLoopback, guard_.port, guard_.token); }
  const Session& session() const { return session_; }

 private:
  void configure() {
    http_.new_task_queue = [] { return new httplib::ThreadPool(kConnectionThreads); };
    http_.set_tcp_nodelay(true);
    // With one request a connection, the unread body of a refused one is never taken for the next.
    http_.set_keep_alive_max_count(1);
    http_.set_keep_alive_timeout(2);
    http_.set_write_timeout(60);
    http_.set_default_headers(protective_headers());
    // The library's default would let another process listen on the same port.
    http_.set_socket_options([this](auto socket) {
      socket_ = socket;
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    http_.set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
      using Outcome = httplib::Server::HandlerResponse;
      make_plain(request);
      return fails(response, [&] { admit(request); }) ? Outcome::Handled : Outcome::Unhandled;
    });
    const httplib::Server::Handler serve = [this](const httplib::Request& request, httplib::Response& response) {
      const Request plain{request.method,
                          request.path.substr(guard_.token.size() + 2),
                          {request.params.begin(), request.params.end()},
                          request.body};
      fails(response, [&] { send_reply(answer(session_, plain), response); });
    };
    http_.Get(".*", serve).Post(".*", serve).Delete(".*", serve);
  }

  void admit(const httplib::Request& request) const {
    guard_.admit(request.method, request.path, [&](const char* name) {
      std::vector<std::string> values;
      for (auto [next, end] = request.headers.equal_range(name); next != end; ++next) values.push_back(next->second);
      return values;
    });
  }

  int bind(int port) {
    const int bound = port == 0 ? http_.bind_to_any_port(kLoopback) : http_.bind_to_port(kLoopback, port) ? port : -1;
    if (bound < 0) throw InputError(fmt::format("cannot listen on port {}; give another --port, or none", port));
    listen(socket_, SOMAXCONN);  // the library queues five connections, and a sixth would wait a second to try again
    return bound;
  }

  Session session_;
  Guard guard_;
  httplib::Server http_;
  int socket_ = -1;
  std::atomic<bool> ended_ = false;
  std::thread thread_;
};

Explorer::Explorer(const ExploreOptions& options) : listener_(std::make_unique<Listener>(options)) {}
Explorer::~Explorer() = default;

std::string Explorer::url() const { return listener_->url(); }

std::vector<std::string> Explorer::warnings() const {
  std::vector<std::string> all = listener_->session().warnings();
  const std::string problem = listener_->session().view()->data->problem();
  if (!problem.empty()) all.insert(all.begin(), problem);
  return all;
}

}  // namespace lowland::server
